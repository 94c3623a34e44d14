// The results of a device's stages as the entries of summary.json; see docs/output.md.
#pragma once

#include "gyrowave/app/json.hpp"
#include "gyrowave/steady/stage.hpp"

namespace gyrowave::app {

Json summarise(const device::Device& device);
Json summarise(const steady::Steady& steady);

}  // namespace gyrowave::app
