// The table [strip]: its conversion from JSON, and the checks of a full-wave strip.
#pragma once

#include "gyrowave/app/case/case.hpp"

namespace gyrowave::app {

strip::Settings to_strip(const Json& table, const Json& wall);

}  // namespace gyrowave::app
