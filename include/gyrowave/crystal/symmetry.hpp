// The rotation symmetry of a crystal. A bias along z keeps rotations, and breaks mirrors.
#pragma once

#include "gyrowave/crystal/crystal.hpp"

namespace gyrowave::crystal {

/// The rotation by 2π/order about `centre`.
struct Rotation {
  int order = 1;
  Vec2 centre = Vec2::Zero();

  Mat2 matrix() const;
  Vec2 operator()(const Vec2& r) const { return centre + matrix() * (r - centre); }
};

/// The rotation of highest order that maps the crystal onto itself; order 1 if there is none.
Rotation find_rotation(const Crystal& crystal);

/// Whether two positions differ by a lattice vector.
bool same_site(const Lattice& lattice, const Vec2& a, const Vec2& b);

}  // namespace gyrowave::crystal
