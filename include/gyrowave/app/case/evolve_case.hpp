// Converts the table [evolve] to the settings of the evolve stage.
#pragma once

#include "gyrowave/app/json.hpp"
#include "gyrowave/evolve/settings.hpp"

namespace gyrowave::app {

/// Only the domain: its size, walls, defects and disorder.
evolve::Settings to_domain(const Json& table, const Json& wall);
/// Throws InputError for keys that contradict each other.
evolve::Settings to_evolve(const Json& table, const Json& wall);

/// The key that a message names when the domain is too large: that of its longer side.
inline std::string size_key(const evolve::Settings& settings) {
  return settings.half_width > settings.half_length ? "evolve.half_width" : "evolve.half_length";
}

/// Refuses numbers of steps, checkpoints or samples that no run could finish. The limits are safe
/// margins, which catch a mistyped exponent.
void validate_counts(const evolve::Settings& settings);

}  // namespace gyrowave::app
