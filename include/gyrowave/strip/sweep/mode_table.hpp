// Modes in a result file, a dataset a quantity.
#pragma once

#include "gyrowave/io/hdf5.hpp"
#include "gyrowave/strip/modes/modes.hpp"

namespace gyrowave::strip {

enum class ModeColumns { kDispersion, kAll };

/// Collective. The dispersion is kx, frequency, velocity and side.
void write_modes(io::File& file, const std::string& group, const std::vector<Mode>& modes,
                 ModeColumns columns);

}  // namespace gyrowave::strip
