// The stages of a device: device and steady.
#pragma once

#include "gyrowave/app/pipeline/stage_runner.hpp"

namespace gyrowave::app {

/// Collective: stores the geometry, and if the case has [steady], solves the field and writes the
/// files that follow from steady.h5.
void run_device_stages(const parallel::Communicator& comm, const Case& input, StageRunner& runner,
                       Reporter& reporter);

/// Collective: the evolve stage of a case with evolve.solver = "maxwell".
void run_maxwell_evolution(const Case& input, StageRunner& runner, Reporter& reporter);

}  // namespace gyrowave::app
