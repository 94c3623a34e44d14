// The periodic crystal of a case: its conversion from JSON, and its checks.
#pragma once

#include "gyrowave/app/case/case.hpp"

namespace gyrowave::app {

/// `name` is that of the table, for messages.
crystal::Crystal to_crystal(const Json& table, const std::string& name = "crystal");

/// Throws InputError unless a rod's or an orbital's centre is near the unit cell at the origin.
void require_near_origin(const std::string& key, const Lattice& lattice, const Vec2& centre);
void validate_crystal(const Case& input);
void warn_of_ignored_loss(const Case& input, Reporter& reporter);

}  // namespace gyrowave::app
