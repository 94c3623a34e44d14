// The modes stage, for a device or for the lattice model.
#pragma once

#include "gyrowave/app/pipeline/stage_runner.hpp"
#include "gyrowave/model/storage.hpp"

namespace gyrowave::app {

/// Collective. The case must have [modes] and a device.
void run_device_modes(const Case& input, StageRunner& runner);

/// Collective. The case must have [modes] and no device. `stored` is the model with its walls,
/// `cut` is that of the wall stage if it ran, and `inputs` identify both.
void run_lattice_modes(const Case& input, const model::StoredModel& stored,
                       std::optional<model::Cut> cut, const Inputs& inputs, StageRunner& runner);

}  // namespace gyrowave::app
