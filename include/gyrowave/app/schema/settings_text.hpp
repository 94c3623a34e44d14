// Resolved settings as text.
#pragma once

#include <string>
#include "gyrowave/app/json.hpp"

namespace gyrowave::app {

/// A text that is equal for settings that give the same result. It leaves out the keys at their
/// defaults, so that a key which a later release adds does not disown stored results.
std::string essence(Json settings);

/// Resolved settings as the text of a case file. Comments give the μ and κ that follow from a bias.
std::string to_toml(const Json& resolved);

}  // namespace gyrowave::app
