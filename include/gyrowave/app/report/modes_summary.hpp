// The modes stage's entry of summary.json; see docs/output.md.
#pragma once

#include "gyrowave/app/json.hpp"
#include "gyrowave/modes/device/device_modes.hpp"

namespace gyrowave::app {

/// For the lattice model.
Json summarise(const modes::Resonances& result, Interval window);
Json summarise(const modes::DeviceModes& result, Interval window);

}  // namespace gyrowave::app
