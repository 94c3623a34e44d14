// The strip stage: modes over a list of kx, and the count of chiral modes.
#pragma once

#include "gyrowave/job/job.hpp"
#include "gyrowave/strip/result.hpp"
#include "gyrowave/strip/settings.hpp"

namespace gyrowave::strip {

/// Collective: the strip of a lattice model. The chiral modes are counted in each of the `gaps`.
SolvedStrip compute(const model::LatticeModel& model,
                    const std::vector<model::TopologicalGap>& gaps, const Settings& settings,
                    const job::Job& job);

/// Collective: the strip by Maxwell's equations, which needs a window. The chiral modes are counted
/// in each of the `gaps`, on a strip of the crystal between metal walls.
SolvedStrip compute(const crystal::Crystal& crystal, const std::vector<model::TopologicalGap>& gaps,
                    const Settings& settings, const job::Job& job);

}  // namespace gyrowave::strip
