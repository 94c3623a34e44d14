// Writes a list of modes to a result file, with one dataset for each quantity.
#pragma once

#include "gyrowave/io/hdf5.hpp"
#include "gyrowave/strip/modes/modes.hpp"

namespace gyrowave::strip {

enum class ModeColumns { kDispersion, kAll };

/// Collective. With kDispersion it writes only kx, frequency, velocity and side.
void write_modes(io::File& file, const std::string& group, const std::vector<Mode>& modes,
                 ModeColumns columns);

}  // namespace gyrowave::strip
