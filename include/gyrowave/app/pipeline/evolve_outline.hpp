// What lets a reader make sense of an evolution that has not finished.
#pragma once

#include "gyrowave/app/pipeline/stage_runner.hpp"
#include "gyrowave/evolve/storage/history.hpp"

namespace gyrowave::app {

/// Collective: records in the folder that this evolution is the current one, with its grid and its
/// settings. Call it before the first time step.
void write_evolve_outline(const Case& input, const StageRunner& runner, const io::Journal& journal,
                          const evolve::SnapshotGrid& grid, const evolve::Settings& settings);

}  // namespace gyrowave::app
