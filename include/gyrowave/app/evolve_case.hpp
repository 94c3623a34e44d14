// The table [evolve] as the stage's settings.
#pragma once

#include "gyrowave/app/json.hpp"
#include "gyrowave/evolve/settings.hpp"

namespace gyrowave::app {

/// Throws InputError for keys that contradict each other.
evolve::Settings to_evolve(const Json& table, const Json& wall);

}  // namespace gyrowave::app
