// A two-dimensional Bravais lattice and its Brillouin zone.
#pragma once

#include <array>

#include "gyrowave/core/types.hpp"

namespace gyrowave {

/// Positions are Cartesian, in lattice constants. A `fraction` is a position in the basis a₁, a₂.
/// Every k, given or returned, is in fractions of the reciprocal vectors.
class Lattice {
 public:
  /// The square lattice.
  Lattice() : Lattice({1, 0}, {0, 1}) {}
  /// Throws InputError if the vectors are zero or nearly parallel.
  Lattice(const Vec2& a1, const Vec2& a2);
  /// a₁ = (1, 0) and a₂ = (1/2, √3/2).
  static Lattice triangular();

  /// The lattice vectors, as columns.
  const Mat2& vectors() const { return direct_; }
  /// The reciprocal vectors, as columns: aᵢ·bⱼ = 2π δᵢⱼ.
  const Mat2& reciprocal() const { return reciprocal_; }

  double area() const { return std::abs(signed_area_); }
  /// +1 if the turn from a₁ to a₂ is anticlockwise, and −1 otherwise.
  int handedness() const { return signed_area_ > 0 ? 1 : -1; }
  /// The distance between neighbouring columns (axis 0) or rows (axis 1) of cells.
  double spacing(int axis) const { return kTwoPi / reciprocal_.col(axis).norm(); }

  Vec2 position(const Vec2& fraction) const { return direct_ * fraction; }
  Vec2 position(Cell cell) const { return direct_ * cell.vec(); }
  Vec2 fraction(const Vec2& position) const { return reciprocal_.transpose() * position / kTwoPi; }
  /// The Cartesian wave vector of k, which is in fractions of the reciprocal vectors.
  Vec2 wave_vector(const Vec2& k) const { return reciprocal_ * k; }

  /// The obtuse superbase: three short reciprocal lattice vectors that sum to zero and meet at
  /// right or obtuse angles. The perpendicular bisectors of these vectors and of their negatives
  /// bound the first Brillouin zone.
  const std::array<Cell, 3>& superbase() const { return superbase_; }
  /// The point of the first Brillouin zone that differs from k by a reciprocal lattice vector.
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
