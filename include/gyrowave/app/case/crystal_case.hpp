// The periodic crystal of a case: its conversion from JSON, and its checks.
#pragma once

#include "gyrowave/app/case/case.hpp"

namespace gyrowave::app {

/// `name` is that of the table, for messages.
crystal::Crystal to_crystal(const Json& table, const std::string& name = "crystal");

/// Throws InputError unless a rod's or an orbital's centre is near the unit cell at the origin.
void require_near_origin(const std::string& key, const Lattice& lattice, const Vec2& centre);
/// The checks of any periodic crystal; `name` is that of its table.
void validate_rods(const crystal::Crystal& crystal, const std::string& name);
void validate_crystal(const Case& input);
/// Throws InputError unless the rods fit in one row of a strip.
void require_one_row(const std::string& key, const crystal::Crystal& crystal);
/// Throws InputError if the window of this key meets one of the singular ranges.
void require_regular_window(const std::string& key, const std::vector<Interval>& singular,
                            Interval window, double ghz_per_unit);
/// Throws InputError if a tile of the crystal, or one as long as `length`, would hold too many
/// wavelengths at this frequency.
void require_long_waves(const std::string& key, const crystal::Crystal& crystal, double frequency,
                        double length);
void warn_of_ignored_loss(const Case& input, Reporter& reporter);

}  // namespace gyrowave::app
