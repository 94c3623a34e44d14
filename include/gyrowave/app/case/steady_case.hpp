// Converts the table [steady] to the settings of the steady stage.
#pragma once

#include "gyrowave/app/json.hpp"
#include "gyrowave/device/device.hpp"
#include "gyrowave/steady/settings.hpp"

namespace gyrowave::app {

/// Throws InputError for keys that contradict each other.
steady::Settings to_steady(const Json& resolved, const device::Device& device);

}  // namespace gyrowave::app
