// The Hermitian plane-wave problem H(k) u = ω² B u, docs/conventions.md (2), applied by FFTs.
#pragma once

#include "gyrowave/bands/lobpcg.hpp"
#include "gyrowave/bands/plane_waves.hpp"
#include "gyrowave/crystal/crystal.hpp"
#include "gyrowave/crystal/space_group.hpp"

namespace gyrowave::bands {

/// Applies H(k) and B, which are never stored, to columns of plane-wave coefficients.
class MaxwellOperator {
 public:
  /// `resolution` is the plane-wave cutoff, the largest |G|a/2π.
  MaxwellOperator(const crystal::Crystal& crystal, crystal::Medium medium, double resolution);

  const PlaneWaves& waves() const { return waves_; }
  /// The crystal's magnetic space group.
  const crystal::SpaceGroup& symmetries() const { return symmetries_; }
  /// H(k) u.
  Matrix stiffness(const Vec2& k, const Matrix& u) const;
  /// B u.
  Matrix mass(const Matrix& u) const;
  /// The problem at k, for the eigensolver. This operator must outlive it.
  Pencil pencil(const Vec2& k) const;

  /// The lowest modes at k, by LOBPCG: `count` converged ones, and a few unconverged ones above
  /// them. The first guess is the columns of `start`, filled up with the lowest plane waves.
  HermitianEigen modes(const Vec2& k, Index count, double tolerance,
                       const Matrix& start = {}) const;

 private:
  PlaneWaves waves_;
  crystal::SpaceGroup symmetries_;
  // The medium on the product grid, from PlaneWaves::multiplier.
  Vector diagonal_;      // the tensor's xx entry + i its yy entry
  Vector off_diagonal_;  // its xy entry
  RealVector weight_;
  bool is_laplacian_ = true;  // ν = 1 and η = 0, so H is diagonal
  mutable ProductGrid x_grid_;
  mutable ProductGrid y_grid_;
};

}  // namespace gyrowave::bands
