// A two-dimensional Bravais lattice and its Brillouin zone.
#pragma once

#include <array>

#include "gyrowave/core/types.hpp"

namespace gyrowave {

class Lattice {
 public:
  /// The square lattice.
  Lattice() : Lattice({1, 0}, {0, 1}) {}
  Lattice(const Vec2& a1, const Vec2& a2);
  static Lattice triangular();

  /// The lattice vectors, as columns.
  const Mat2& vectors() const { return direct_; }
  /// The reciprocal vectors, as columns: aᵢ·bⱼ = 2π δᵢⱼ.
  const Mat2& reciprocal() const { return reciprocal_; }

  double area() const { return std::abs(signed_area_); }
  /// +1 if a₁, a₂ turn anticlockwise, else −1.
  int handedness() const { return signed_area_ > 0 ? 1 : -1; }
  /// The distance between neighbouring columns (axis 0) or rows (axis 1) of cells.
  double spacing(int axis) const { return kTwoPi / reciprocal_.col(axis).norm(); }

  Vec2 position(const Vec2& fraction) const { return direct_ * fraction; }
  Vec2 position(Cell cell) const { return direct_ * cell.vec(); }
  Vec2 fraction(const Vec2& position) const { return reciprocal_.transpose() * position / kTwoPi; }
  /// The Cartesian wave vector of k, which is in fractions of the reciprocal vectors.
  Vec2 wave_vector(const Vec2& k) const { return reciprocal_ * k; }

  /// Three short reciprocal lattice vectors that sum to zero and meet at right or obtuse angles.
  /// Their bisectors bound the first Brillouin zone.
  const std::array<Cell, 3>& superbase() const { return superbase_; }
  /// The image of k in the first Brillouin zone.
  Vec2 fold(const Vec2& k) const;
  /// The corners of the first Brillouin zone (four or six), anticlockwise.
  std::vector<Vec2> zone_corners() const;
  /// Every cell whose position lies within `radius` of `centre`.
  std::vector<Cell> cells_near(const Vec2& centre, double radius) const;

 private:
  Mat2 direct_;
  Mat2 reciprocal_;
  double signed_area_;
  std::array<Cell, 3> superbase_;
};

}  // namespace gyrowave
