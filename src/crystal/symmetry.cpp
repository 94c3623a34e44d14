#include "gyrowave/crystal/symmetry.hpp"

#include <algorithm>

namespace gyrowave::crystal {
namespace {

bool is_symmetry(const Crystal& crystal, const Rotation& rotation) {
  constexpr double kShapeTolerance = 2e-5;  // enough for corners typed to five digits
  for (const int axis : {0, 1}) {
    const Vec2 turned = rotation.matrix() * crystal.lattice.vectors().col(axis);
    if (!same_site(crystal.lattice, turned, Vec2::Zero())) return false;
  }
  return std::ranges::all_of(crystal.rods, [&](const Rod& rod) {
    return std::ranges::any_of(crystal.rods, [&](const Rod& image) {
      return rod.has_shape_of(image, rotation.matrix(), kShapeTolerance) &&
             rod.has_material_of(image) &&
             same_site(crystal.lattice, rotation(rod.centre), image.centre);
    });
  });
}

}  // namespace

Mat2 Rotation::matrix() const {
  const Complex turn = phase(kTwoPi / order);
  return (Mat2() << turn.real(), -turn.imag(), turn.imag(), turn.real()).finished();
}

bool same_site(const Lattice& lattice, const Vec2& a, const Vec2& b) {
  // Loose enough for coordinates typed to five digits.
  constexpr double kTolerance = 3e-5;
  const Vec2 apart = lattice.fraction(a - b);
  return (apart - Cell::nearest(apart).vec()).norm() < kTolerance;
}

Rotation find_rotation(const Crystal& crystal) {
  const Vec2 first = crystal.rods.empty() ? Vec2::Zero() : crystal.rods.front().centre;
  for (const int order : {6, 4, 3, 2}) {
    // A symmetry takes the first rod to some rod, and that fixes its centre.
    const Complex turn = phase(kTwoPi / order);
    for (const Rod& image : crystal.rods) {
      const Vec2 shift = image.centre - first;
      const Complex offset = Complex(shift[0], shift[1]) / (1.0 - turn);
      Rotation rotation{order, first + Vec2(offset.real(), offset.imag())};
      if (is_symmetry(crystal, rotation)) return rotation;
    }
  }
  return {1, first};
}

}  // namespace gyrowave::crystal
