// The edge modes of half-planes, from strips that are so wide that neither wall feels the other.
#pragma once

#include "gyrowave/strip/modes/modes.hpp"

namespace gyrowave::strip {

/// The half widths that are tried.
struct Widths {
  static constexpr Index kFirst = 60;
  static constexpr Index kGrowth = 4;  ///< from each to the next
  /// A weakly bound mode appears only in a wide strip, so the modes to expect are counted at this
  /// half width.
  static constexpr Index kForCounting = 2000;

  Index narrowest = kFirst;
  Index widest = 30000;  ///< no wider strip is tried after one of this size, which bounds the cost
};

/// The parts of the window that lie outside these ranges, which ascend.
std::vector<Interval> gaps_between(const std::vector<Interval>& bands, Interval window);

/// Widens the strip until it has at least `expected` modes in a gap of the projected bands, and all
/// have died away at the far wall. Their rows are counted from their own wall.
std::vector<Mode> half_plane_modes_in(const StripOfWidth& strip_of, double kx, Interval gap,
                                      Index expected, ProfileRule rule, Widths widths = {});

}  // namespace gyrowave::strip
