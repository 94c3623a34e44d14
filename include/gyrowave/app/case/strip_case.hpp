// The table [strip]: its conversion from JSON, and the checks of a full-wave strip.
#pragma once

#include "gyrowave/app/case/case.hpp"

namespace gyrowave::app {

/// The rest of the case must be converted already.
strip::Settings to_strip(const Case& input);

/// Throws InputError for a full-wave strip that cannot be solved, and for its keys without one.
void validate_full_wave(const Case& input, Reporter& reporter);

}  // namespace gyrowave::app
