// The sources, defects and lines that a user places in the domain.
#pragma once

#include <optional>
#include <string>
#include <vector>
#include "gyrowave/core/types.hpp"

namespace gyrowave::evolve {

/// At this many durations from its peak, a pulse has fallen to about 1e-8. By default a pulse peaks
/// this long after the run starts.
inline constexpr double kPulseDurations = 6;

/// The current J = amplitude s(t) exp(2πi frequency t), on the orbitals centred at `at`. The shape
/// s is tanh(ramp t), or for a pulse exp(−(t − delay)²/2 duration²).
struct Source {
  Vec2 at = Vec2::Zero();
  double frequency = 0;
  double ramp = 0;
  double amplitude = 1;
  double duration = 0;  ///< 0: not a pulse
  double delay = 0;

  /// dJ/dt at the time start + offset. The two are given separately, so that the rounding of a
  /// large start does not make the result jitter with the offset.
  Complex drive(double start, double offset = 0) const;
  /// About the highest ω in the drive during these times.
  double highest_omega(Interval times) const;
  /// An upper bound on ∫|dJ/dt| dt over these times. It is nearly exact for a drive of many
  /// periods.
  double impulse(Interval times) const;
};

/// Orbitals centred in this closed region are held at zero.
struct Defect {
  Interval x;
  Interval y;
  std::vector<Vec2> polygon = {};  ///< within the box; empty for the whole box

  static Defect from_polygon(const std::vector<Vec2>& corners);
  bool contains(const Vec2& r) const;
  /// The corners of the polygon, or of the box if there is no polygon.
  std::vector<Vec2> corners() const;
};

/// A segment across which the energy flux is measured. Looking along it from `from` to `to`, a flux
/// from left to right is positive.
struct Line {
  std::string name;
  Vec2 from;
  Vec2 to;

  /// Whether the bond starts on the left, and passes through the segment to the right. A point on
  /// the line counts as right.
  bool is_crossed(const Vec2& start, const Vec2& end) const;
};

}  // namespace gyrowave::evolve
