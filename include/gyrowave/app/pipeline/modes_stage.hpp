// The modes stage, for a device or for the lattice model.
#pragma once

#include "gyrowave/app/pipeline/stage_runner.hpp"

namespace gyrowave::app {

/// Collective. The case must have [modes] and a device.
void run_device_modes(const Case& input, StageRunner& runner);

}  // namespace gyrowave::app
