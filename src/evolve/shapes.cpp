#include "gyrowave/evolve/shapes.hpp"

#include <algorithm>

namespace gyrowave::evolve {

namespace {

/// A point within this distance of a boundary, in a, counts as on it. Rounding then does not decide
/// on which side an orbital lies.
constexpr double kOnBoundary = 1e-4;

double cross(const Vec2& p, const Vec2& q) { return p[0] * q[1] - p[1] * q[0]; }

}  // namespace

Complex Source::drive(double start, double offset) const {
  const double omega = kTwoPi * frequency;
  const Complex carrier = amplitude * phase(omega * start) * phase(omega * offset);
  if (duration > 0) {
    const double s = (start - delay + offset) / duration;
    return carrier * Complex(-s / duration, omega) * std::exp(-s * s / 2);
  }
  const double rise = std::tanh(ramp * (start + offset));
  return carrier * Complex(ramp * (1 - rise * rise), omega * rise);
}

double Source::highest_omega(Interval times) const {
  // A change of the shape s widens the spectrum for as long as it lasts. The spectrum of tanh(ramp
  // t) falls as exp(−π δω / 2 ramp), and that of a pulse as exp(−(δω duration)² / 2). At these half
  // widths both have fallen to about 1e-11.
  constexpr double kRampBandwidth = 16;  // times the ramp
  constexpr double kPulseBandwidth = 7;  // over the duration
  // The ramp is within 1e-4 of its end at ramp × t = 5, and a pulse is at 1e-14 after 8 durations.
  constexpr double kRampEnd = 5;
  constexpr double kPulseEnd = 8;
  const double omega = kTwoPi * frequency;
  if (duration == 0) return omega + (ramp * times.low < kRampEnd ? kRampBandwidth * ramp : 0);
  return omega + (std::abs(times.middle() - delay) < times.width() / 2 + kPulseEnd * duration
                      ? kPulseBandwidth / duration
                      : 0);
}

// |dJ/dt| ≤ |amplitude| (ω s + |ds/dt|), and both terms can be integrated.
double Source::impulse(Interval times) const {
  const double omega = kTwoPi * frequency;
  if (duration == 0) {
    const double top = std::tanh(ramp * times.high);
    return std::abs(amplitude) * (omega * top * times.width() + top - std::tanh(ramp * times.low));
  }
  const auto integral = [&](double t) {
    const double x = (t - delay) / duration / std::numbers::sqrt2;
    const double shape = std::exp(-x * x);
    return omega * duration * std::sqrt(kPi / 2) * std::erfc(-x) + (x < 0 ? shape : 2 - shape);
  };
  return std::abs(amplitude) * (integral(times.high) - integral(times.low));
}

std::vector<Vec2> Defect::corners() const {
  if (!polygon.empty()) return polygon;
  return {{x.low, y.low}, {x.high, y.low}, {x.high, y.high}, {x.low, y.high}};
}

Defect Defect::from_polygon(const std::vector<Vec2>& corners) {
  const auto extent = [&](int axis) {
    const auto [low, high] =
        std::ranges::minmax(corners, {}, [&](const Vec2& r) { return r[axis]; });
    return Interval{low[axis], high[axis]};
  };
  return {extent(0), extent(1), corners};
}

bool Defect::contains(const Vec2& r) const {
  if (r[0] < x.low - kOnBoundary || r[0] > x.high + kOnBoundary || r[1] < y.low - kOnBoundary ||
      r[1] > y.high + kOnBoundary)
    return false;
  bool inside = polygon.empty();
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Vec2 p = polygon[i] - r;
    const Vec2 q = polygon[(i + 1) % polygon.size()] - r;
    constexpr double kTiny = 1e-300;  // avoids 0/0 at a repeated corner
    const double along = std::clamp(p.dot(p - q) / ((p - q).squaredNorm() + kTiny), 0.0, 1.0);
    if ((p + along * (q - p)).norm() <= kOnBoundary) return true;
    // The even-odd rule, on the ray towards +x.
    if ((p[1] > 0) != (q[1] > 0) && (cross(p, q) > 0) == (q[1] > 0)) inside = !inside;
  }
  return inside;
}

bool Line::is_crossed(const Vec2& start, const Vec2& end) const {
  const Vec2 along = (to - from).normalized();
  const double before = cross(along, start - from) - kOnBoundary;
  const double after = cross(along, end - from) - kOnBoundary;
  if (before <= 0 || after > 0) return false;
  const double at = along.dot(start + before / (before - after) * (end - start) - from);
  return at >= -2 * kOnBoundary && at <= (to - from).norm() + 2 * kOnBoundary;
}

}  // namespace gyrowave::evolve
