#include "gyrowave/mesh/focus.hpp"

#include <algorithm>

#include "gyrowave/device/shape.hpp"

namespace gyrowave::mesh {

double cut_towards(const Focus& focus, const Vec2& p, const Vec2& q) {
  // With a focus at one end, the far part is then just small enough.
  constexpr double kLeastShare = 0.27;
  return std::clamp((focus.at - p).dot(q - p) / (q - p).squaredNorm(), kLeastShare,
                    1 - kLeastShare);
}

std::vector<Vec2> subdivide(const Vec2& p, const Vec2& q, const std::vector<Focus>& foci,
                            double wavenumber) {
  constexpr double kGrading = 2.9;  // the field's error falls about threefold with each degree
  const double length = (q - p).norm();
  const Focus* strictest = nullptr;
  double allowed = length;
  for (const Focus& focus : foci) {
    const double size = focus.allowed(device::distance_to_segment(focus.at, p, q), kGrading);
    if (size >= allowed) continue;
    allowed = size;
    strictest = &focus;
  }
  const double parts = std::ceil(length * wavenumber / kMostPhase);
  if (strictest == nullptr && parts <= 1) return {};
  const Vec2 cut =
      p + (strictest != nullptr ? cut_towards(*strictest, p, q) : std::floor(parts / 2) / parts) *
              (q - p);
  std::vector<Vec2> points = subdivide(p, cut, foci, wavenumber);
  points.push_back(cut);
  for (const Vec2& point : subdivide(cut, q, foci, wavenumber)) points.push_back(point);
  return points;
}

}  // namespace gyrowave::mesh
