// The table [bands]: its conversion from JSON, and its checks.
#pragma once

#include "gyrowave/app/case/case.hpp"

namespace gyrowave::app {

bands::Settings to_bands(const Json& table);
bands::Demand to_demand(const Json& table);

void validate_resolution(const Case& input);

/// Refuses Wilson loops, valleys and rotations that the case cannot have. Whether bands touch is
/// known only once they are solved.
void validate_topology(const Case& input);

}  // namespace gyrowave::app
