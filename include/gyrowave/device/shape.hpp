// The outlines of rods and of metal.
#pragma once

#include <vector>

#include "gyrowave/core/types.hpp"

namespace gyrowave::device {

/// A rectangle along the axes.
struct Box {
  Interval x;
  Interval y;

  /// The smallest that holds these points.
  static Box around(const std::vector<Vec2>& points);

  const Interval& operator[](int axis) const { return axis == 0 ? x : y; }
  Interval& operator[](int axis) { return axis == 0 ? x : y; }
  bool contains(const Vec2& r) const { return x.contains(r[0]) && y.contains(r[1]); }
  bool meets(const Box& other) const;
  Box grown(double margin) const;
  /// Anticlockwise, from the lower left.
  std::vector<Vec2> corners() const;
};

/// An ellipse, or a polygon if it has corners.
struct Shape {
  Vec2 centre = Vec2::Zero();
  Vec2 radii = Vec2::Zero();       ///< of an ellipse
  double angle = 0;                ///< of its first axis to the x axis, in radians
  std::vector<Vec2> corners = {};  ///< from the centre, in either sense

  static Shape circle(const Vec2& centre, double radius) { return {centre, {radius, radius}}; }
  /// The corners are given from the origin.
  static Shape polygon(const std::vector<Vec2>& corners);

  bool is_polygon() const { return !corners.empty(); }
  /// A polygon's corners, from the origin.
  std::vector<Vec2> outline() const;
  /// The point of an ellipse at this eccentric angle, and its derivative with respect to it.
  Vec2 point(double t) const;
  Vec2 tangent(double t) const;
  /// The map that takes an ellipse to the unit circle.
  Vec2 to_circle(const Vec2& r) const;

  /// The distance from the outline, negative inside. For an ellipse it is exact only near the
  /// outline.
  double distance(const Vec2& r) const;
  /// The largest distance of the outline from the centre.
  double reach() const;
  Box bounds() const;

  Shape moved(const Vec2& by) const;
  /// Turned anticlockwise and enlarged, about its centre.
  Shape transformed(double turn, double factor) const;
};

inline double cross(const Vec2& a, const Vec2& b) { return a[0] * b[1] - a[1] * b[0]; }
Mat2 rotation(double angle);
double distance_to_segment(const Vec2& r, const Vec2& a, const Vec2& b);
/// The distance from a polygon's outline, negative inside.
double distance_to_polygon(const Vec2& r, const std::vector<Vec2>& corners);
/// Positive if the corners run anticlockwise.
double signed_area(const std::vector<Vec2>& corners);
/// Whether two sides that are not neighbours meet, or a side doubles back on the one before it.
bool crosses_itself(const std::vector<Vec2>& corners);
/// The part of a polygon in which normal·r ≤ offset. If that falls into pieces, they stay joined by
/// sides along the line.
std::vector<Vec2> clipped(const std::vector<Vec2>& corners, const Vec2& normal, double offset);

}  // namespace gyrowave::device
