// Where the outlines of shapes cross, touch, or come close.
#pragma once

#include "gyrowave/device/shape.hpp"

namespace gyrowave::mesh {

using device::Shape;

struct Contact {
  Vec2 at;
  double gap = 0;        ///< between the outlines; 0 if they meet
  bool tangent = false;  ///< whether they run side by side there, and do not cross
};

/// Outlines that are nearer than `snap` touch. Those nearer than `near` have a contact with a gap.
struct Closeness {
  double snap = 0;
  double near = 0;
};

/// Of the segment from p to q with a shape. A corner that lies on the segment counts.
std::vector<Contact> contacts(const Vec2& p, const Vec2& q, const Shape& shape,
                              Closeness closeness);
/// Equal ellipses have none.
std::vector<Contact> contacts(const Shape& a, const Shape& b, Closeness closeness);

}  // namespace gyrowave::mesh
