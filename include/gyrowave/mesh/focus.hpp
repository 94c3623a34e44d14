// How large the elements may be.
#pragma once

#include <vector>

#include "gyrowave/core/types.hpp"

namespace gyrowave::mesh {

/// The most phase, in radians, that a wave may gather along the side of an element.
inline constexpr double kMostPhase = 4;

/// A point at which the field is singular, or would be if it were continued there: a corner, a
/// source, or the centre of a rod as seen from outside. Polynomials converge exponentially on an
/// element whose size is in proportion to its distance from such points.
struct Focus {
  Vec2 at;
  double smallest = 0;  ///< elements of this size are small enough anywhere
  double core = 0;      ///< the distance is measured from a disc of this radius
  double fineness = 1;  ///< the usual proportion is divided by this

  /// The size that is allowed at this distance from `at`. `grading` is that proportion.
  double allowed(double distance, double grading) const {
    return std::max(smallest, grading / fineness * (distance - core));
  }
};

/// Where to cut the segment from p to q, as a share of its length, to get closer to the focus.
double cut_towards(const Focus& focus, const Vec2& p, const Vec2& q);

/// Cuts the segment from p to q into parts that suit the foci and the wave number. Returns the
/// points in between, in order.
std::vector<Vec2> subdivide(const Vec2& p, const Vec2& q, const std::vector<Focus>& foci,
                            double wavenumber);

}  // namespace gyrowave::mesh
