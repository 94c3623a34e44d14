// Finds a local minimum over k to machine precision, in few evaluations.
#pragma once

#include "gyrowave/core/minimise.hpp"

namespace gyrowave::zone {

/// The minimum of f within about `step` of `start`. Newton's method finds a smooth one in about 20
/// evaluations; at a cone or in a flat valley a Nelder-Mead search takes over. `variation` is the
/// range of f over the zone, and `noise` its rounding error. The result does not depend on the
/// unit or the zero of f.
PlaneMinimum polish_minimum(const std::function<double(const Vec2&)>& f, const Vec2& start,
                            const Vec2& step, double variation, double noise);

}  // namespace gyrowave::zone
