// The keys of a device and its steady state that depend on other keys.
#pragma once

#include <string>
#include <vector>

#include "gyrowave/app/json.hpp"

namespace gyrowave::app {

/// There are several ways to give frequencies, and a key cannot be removed from the command line.
/// So this removes from the unchecked table [steady] the keys that contradict the `newer` ones,
/// which override the case file.
void drop_overridden_frequencies(Json& steady, const std::vector<std::string>& newer);

/// Copies a lattice constant in mm or a working frequency from the named crystals to [crystal], and
/// names the lines and antennas that have no name. Throws InputError if the crystals disagree.
void derive_device_defaults(Json& resolved);

}  // namespace gyrowave::app
