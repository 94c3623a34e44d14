// Resolved settings as text.
#pragma once

#include <string>
#include "gyrowave/app/json.hpp"

namespace gyrowave::app {

/// The settings in a canonical form, for deciding whether a stored result can be reused. Keys are
/// sorted, and those that cannot affect the result, such as the checkpoint intervals, are left out.
/// So are keys at their defaults: a key that a later release adds then does not make stored results
/// look outdated.
std::string essence(Json settings);

/// Resolved settings as the text of a case file. Comments give the μ and κ that follow from a bias.
std::string to_toml(const Json& resolved);

}  // namespace gyrowave::app
