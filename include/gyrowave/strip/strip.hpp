// The strip stage: modes over a list of kx, and the count of chiral modes.
#pragma once

#include "gyrowave/bands/resolution.hpp"
#include "gyrowave/core/reporter.hpp"
#include "gyrowave/io/journal.hpp"
#include "gyrowave/parallel/stop.hpp"
#include "gyrowave/strip/census.hpp"
#include "gyrowave/strip/settings.hpp"
#include "gyrowave/zone/bloch_solver.hpp"

namespace gyrowave::strip {

struct Strip {
  std::vector<Mode> modes;    ///< by kx, then by frequency; without their profiles
  bool count_proved = false;  ///< whether inertia, or a dense solver, shows that none is missed
  std::vector<Census> census;
  std::optional<bands::Resolution> resolution =
      {};  ///< of a full-wave strip; its error is absolute
  /// The largest Mode::error, if the model is not Hermitian. Unless it is negligible, there is a
  /// warning and the count is not proved.
  std::optional<double> error_bound = {};
};

/// Collective: solves the strip, or what the journal lacks of it, and writes it to the file.
Strip run(const model::LatticeModel& model, const std::vector<model::TopologicalGap>& gaps,
          const Settings& settings, const io::Journal& journal, const parallel::StopRule& stop,
          io::File& file, Reporter& reporter);

/// The same for Maxwell's equations. `bulk` gives the crystal's bands, on any cell of it.
Strip run(const crystal::Crystal& crystal, const zone::BlochSolver& bulk, const Settings& settings,
          const io::Journal& journal, const parallel::StopRule& stop, io::File& file,
          Reporter& reporter);

/// Collective: once the result is in place, removes the sweep's files from the journal.
void tidy(const io::Journal& journal);

}  // namespace gyrowave::strip
