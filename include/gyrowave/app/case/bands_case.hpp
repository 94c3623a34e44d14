// The table [bands]: its conversion from JSON, and its checks.
#pragma once

#include "gyrowave/app/case/case.hpp"

namespace gyrowave::app {

bands::Settings to_bands(const Json& table);

void validate_resolution(const Case& input);

}  // namespace gyrowave::app
