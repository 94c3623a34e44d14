#include "gyrowave/device/shape.hpp"

#include <algorithm>
#include <limits>

namespace gyrowave::device {

Box Box::around(const std::vector<Vec2>& points) {
  constexpr double kFar = std::numeric_limits<double>::infinity();
  Box box{{kFar, -kFar}, {kFar, -kFar}};
  for (const Vec2& r : points) {
    for (const int axis : {0, 1})
      box[axis] = {std::min(box[axis].low, r[axis]), std::max(box[axis].high, r[axis])};
  }
  return box;
}

bool Box::meets(const Box& other) const {
  return x.low <= other.x.high && other.x.low <= x.high && y.low <= other.y.high &&
         other.y.low <= y.high;
}

Box Box::grown(double margin) const {
  return {{x.low - margin, x.high + margin}, {y.low - margin, y.high + margin}};
}

std::vector<Vec2> Box::corners() const {
  return {{x.low, y.low}, {x.high, y.low}, {x.high, y.high}, {x.low, y.high}};
}

Shape Shape::polygon(const std::vector<Vec2>& corners) {
  const Box box = Box::around(corners);
  Shape shape{{box.x.middle(), box.y.middle()}, Vec2::Zero(), 0, corners};
  for (Vec2& corner : shape.corners) corner -= shape.centre;
  return shape;
}

std::vector<Vec2> Shape::outline() const {
  std::vector<Vec2> points = corners;
  for (Vec2& point : points) point += centre;
  return points;
}

Vec2 Shape::point(double t) const {
  return centre + rotation(angle) * Vec2(radii[0] * std::cos(t), radii[1] * std::sin(t));
}

Vec2 Shape::tangent(double t) const {
  return rotation(angle) * Vec2(-radii[0] * std::sin(t), radii[1] * std::cos(t));
}

Vec2 Shape::to_circle(const Vec2& r) const {
  return (rotation(-angle) * (r - centre)).cwiseQuotient(radii);
}

double Shape::distance(const Vec2& r) const {
  if (is_polygon()) return distance_to_polygon(r - centre, corners);
  const Vec2 q = to_circle(r);
  const double level = q.norm();
  // The level over the length of its gradient.
  return level == 0 ? -radii.minCoeff() : (level - 1) * level / q.cwiseQuotient(radii).norm();
}

double Shape::reach() const {
  double farthest = is_polygon() ? 0 : radii.maxCoeff();
  for (const Vec2& corner : corners) farthest = std::max(farthest, corner.norm());
  return farthest;
}

Box Shape::bounds() const {
  if (is_polygon()) return Box::around(outline());
  const Vec2 half = (rotation(angle) * radii.asDiagonal()).rowwise().norm();
  return {{centre[0] - half[0], centre[0] + half[0]}, {centre[1] - half[1], centre[1] + half[1]}};
}

Shape Shape::moved(const Vec2& by) const { return {centre + by, radii, angle, corners}; }

Shape Shape::transformed(double turn, double factor) const {
  const bool has_direction = !is_polygon() && radii[0] != radii[1];
  Shape shape{centre, factor * radii, has_direction ? angle + turn : 0, corners};
  for (Vec2& corner : shape.corners) corner = factor * (rotation(turn) * corner).eval();
  return shape;
}

Mat2 rotation(double angle) {
  if (angle == 0) return Mat2::Identity();
  const Complex turn = phase(angle);
  return Mat2{{turn.real(), -turn.imag()}, {turn.imag(), turn.real()}};
}

double distance_to_segment(const Vec2& r, const Vec2& a, const Vec2& b) {
  const Vec2 side = b - a;
  const double squared = side.squaredNorm();
  const double along = squared > 0 ? std::clamp(side.dot(r - a) / squared, 0.0, 1.0) : 0;
  return (r - a - along * side).norm();
}

double distance_to_polygon(const Vec2& r, const std::vector<Vec2>& corners) {
  double nearest = std::numeric_limits<double>::infinity();
  bool inside = false;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Vec2& a = corners[i];
    const Vec2& b = corners[(i + 1) % corners.size()];
    nearest = std::min(nearest, distance_to_segment(r, a, b));
    // A ray towards +x leaves the polygon once more than it enters it.
    if ((a[1] > r[1]) != (b[1] > r[1]) && (cross(b - a, r - a) > 0) == (b[1] > a[1]))
      inside = !inside;
  }
  return inside ? -nearest : nearest;
}

double signed_area(const std::vector<Vec2>& corners) {
  double twice = 0;
  for (std::size_t i = 2; i < corners.size(); ++i)
    twice += cross(corners[i - 1] - corners[0], corners[i] - corners[0]);
  return twice / 2;
}

bool crosses_itself(const std::vector<Vec2>& corners) {
  const Box box = Box::around(corners);
  const double rounding = 1e-12 * (box.x.width() + box.y.width());
  const std::size_t count = corners.size();
  for (std::size_t i = 0; i < count; ++i) {
    const Vec2& a = corners[i];
    const Vec2& b = corners[(i + 1) % count];
    for (std::size_t j = (i + 2) % count; j != i; j = (j + 1) % count) {
      const Vec2& c = corners[j];
      const Vec2& d = corners[(j + 1) % count];
      if (distance_to_segment(c, a, b) <= rounding) return true;
      if ((j + 1) % count != i && cross(b - a, c - a) * cross(b - a, d - a) < 0 &&
          cross(d - c, a - c) * cross(d - c, b - c) < 0)
        return true;
    }
  }
  return false;
}

std::vector<Vec2> clipped(const std::vector<Vec2>& corners, const Vec2& normal, double offset) {
  std::vector<Vec2> kept;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Vec2& a = corners[i];
    const Vec2& b = corners[(i + 1) % corners.size()];
    const double beyond_a = normal.dot(a) - offset;
    const double beyond_b = normal.dot(b) - offset;
    if (beyond_a <= 0) kept.push_back(a);
    if (beyond_a * beyond_b < 0) kept.emplace_back(a + beyond_a / (beyond_a - beyond_b) * (b - a));
  }
  return kept;
}

}  // namespace gyrowave::device
