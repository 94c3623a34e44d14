// The modes of a strip at one kx. Nothing here is collective.
#pragma once

#include <optional>

#include "gyrowave/strip/geometry.hpp"

namespace gyrowave::strip {

enum class Side { kBottom = -1, kBulk = 0, kTop = 1 };

struct Mode {
  double kx = 0;
  double frequency = 0;
  double growth_rate = 0;  ///< −Im ω, in c/a
  /// The wall whose third of the strip holds three quarters of Σ|a|², if either does.
  Side side = Side::kBulk;
  double velocity = 0;  ///< −dω/dkx along a₁, in units of c
  double position = 0;  ///< the mean height, from −1 (bottom) to 1 (top)
  /// Geometry::profile of the mode, of unit norm and with its largest entry positive.
  Matrix profile;
};

/// The modes by ascending frequency: all of them, or those in the window.
std::vector<Mode> solve_modes(const Geometry& geometry, double kx, std::optional<Interval> window);

/// The mode whose frequency is nearest to this one.
Mode nearest_mode(const Geometry& geometry, double kx, double frequency);

}  // namespace gyrowave::strip
