// The table [evolve] as the stage's settings.
#pragma once

#include "gyrowave/app/json.hpp"
#include "gyrowave/evolve/settings.hpp"

namespace gyrowave::app {

/// Throws InputError for keys that contradict each other.
evolve::Settings to_evolve(const Json& table, const Json& wall);

/// The key to blame for a domain that is too large.
inline std::string size_key(const evolve::Settings& settings) {
  return settings.half_width > settings.half_length ? "evolve.half_width" : "evolve.half_length";
}

}  // namespace gyrowave::app
