// What the strip stage returns, and how it is written to strip.h5.
#pragma once

#include "gyrowave/bands/resolution.hpp"
#include "gyrowave/strip/lattice/census.hpp"
#include "gyrowave/strip/sweep/saved_modes.hpp"

namespace gyrowave::strip {

struct Strip {
  std::vector<Mode> modes;    ///< by kx, then by frequency; without their profiles
  bool count_proved = false;  ///< whether inertia, or a dense solver, shows that none is missed
  std::vector<Census> census;
  /// That of a full-wave strip. Its error is in frequency, and not relative.
  std::optional<bands::Resolution> resolution = {};
  /// The largest Mode::error, if the model is not Hermitian. Unless it is negligible, there is a
  /// warning and the count is not proved.
  std::optional<double> error_bound = {};
};

/// The range of frequencies that each bulk band covers at each kx.
struct BulkRanges {
  RealVector kx;
  std::vector<std::vector<Interval>> bands;  ///< by kx
};

/// The surface spectral function of the two half-planes.
struct SurfaceSpectrum {
  RealVector frequencies;
  Range mine;         ///< the kx that this rank holds
  RealMatrix values;  ///< a row a wall; the columns run over the frequencies for each of those kx
};

/// Where a full-wave profile is sampled.
struct FieldSamples {
  Index per_side = 0;  ///< along and across each row
  Index first_row = 0;
  RealMatrix heights;  ///< in fractions of a₂; a column a row
};

/// A strip with all that strip.h5 holds. The profiles may be far larger than the memory, so they
/// stay in the job's journal until they are written.
struct SolvedStrip : Strip {
  SavedModes profiles;
  Index profile_size = 0;  ///< the values in each row of a profile
  Lattice lattice;
  std::vector<double> kx;
  BulkRanges bulk = {};
  std::optional<SurfaceSpectrum> surface = {};
  std::optional<FieldSamples> field = {};  ///< of a full-wave strip
};

/// Collective.
void write(io::File& file, const SolvedStrip& strip);

/// Collective: once the result is in place, removes the sweep's files from the journal.
void tidy(const io::Journal& journal);

}  // namespace gyrowave::strip
