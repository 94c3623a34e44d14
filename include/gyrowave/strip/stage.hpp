// The strip stage: modes over a list of kx, and the count of chiral modes.
#pragma once

#include "gyrowave/job/job.hpp"
#include "gyrowave/strip/result.hpp"
#include "gyrowave/strip/settings.hpp"
#include "gyrowave/zone/bloch_solver.hpp"

namespace gyrowave::strip {

/// Collective: the strip of a lattice model. The chiral modes are counted in each of the `gaps`.
SolvedStrip compute(const model::LatticeModel& model,
                    const std::vector<model::TopologicalGap>& gaps, const Settings& settings,
                    const job::Job& job);

/// Collective: the strip by Maxwell's equations. `bulk` gives the crystal's bands, and may use any
/// unit cell of the crystal.
SolvedStrip compute(const crystal::Crystal& crystal, const zone::BlochSolver& bulk,
                    const Settings& settings, const job::Job& job);

}  // namespace gyrowave::strip
