// What the strip stage returns, and how it is written to strip.h5.
#pragma once

#include "gyrowave/bands/resolution.hpp"
#include "gyrowave/strip/lattice/census.hpp"
#include "gyrowave/strip/sweep/saved_modes.hpp"

namespace gyrowave::strip {

/// The results of the strip stage that are small enough to keep in memory.
struct Strip {
  std::vector<Mode> modes;    ///< by kx, then by frequency; without their profiles
  bool count_proved = false;  ///< whether inertia, or a dense solver, shows that none is missed
  std::vector<Census> census;
  /// Only for a full-wave strip. Its error is an absolute error of the frequencies.
  std::optional<bands::Resolution> resolution = {};
  /// The largest Mode::error, if the model is not Hermitian. If it is not negligible, the run warns
  /// and count_proved is false.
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
  Range mine;         ///< the indices of the kx that this rank holds
  RealMatrix values;  ///< a row for each wall; the columns run over the frequencies, kx after kx
};

/// Where a full-wave profile is sampled.
struct FieldSamples {
  Index per_side = 0;  ///< the number of samples along a cell, and also across a row
  Index first_row = 0;
  RealMatrix heights;      ///< in units of a₂, with a column for each row of the strip
  RealVector shifts = {};  ///< of each row along the strip, in units of a₁; only for several layers
  /// For half-planes, the rows are those of a strip with this half width.
  std::optional<Index> half_width = {};
};

/// A strip with all that strip.h5 holds. The profiles may be far larger than the memory, so they
/// stay in the job's journal until they are written.
struct SolvedStrip : Strip {
  SavedModes profiles;
  Index profile_size = 0;  ///< the number of values in each row of a profile
  Lattice lattice;
  std::vector<double> kx;
  BulkRanges bulk = {};
  std::optional<SurfaceSpectrum> surface = {};
  std::optional<FieldSamples> field = {};  ///< of a full-wave strip
  /// With an open side: the speed of light beyond it, in units of c.
  std::optional<double> light_speed = {};
};

/// Collective.
void write(io::File& file, const SolvedStrip& strip);

/// Collective: once the result is in place, removes the sweep's files from the journal.
void tidy(const io::Journal& journal);

}  // namespace gyrowave::strip
