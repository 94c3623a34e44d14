// The bulk bands as a strip sees them at one kx.
#pragma once

#include "gyrowave/strip/geometry.hpp"

namespace gyrowave::strip {

/// The range of each band's frequency over the wave numbers across the strip. With `polish` the
/// ends are exact, and otherwise they come from samples.
std::vector<Interval> projected_bands(const model::LatticeModel& model, double kx, bool polish);

/// About how many of the strip's bulk modes lie in the window.
double bulk_modes_in(const Geometry& geometry, double kx, Interval window);

}  // namespace gyrowave::strip
