// The Hermitian plane-wave problem H(k) u = ω² B u, docs/conventions.md (2), applied by FFTs.
#pragma once

#include "gyrowave/bands/lobpcg.hpp"
#include "gyrowave/bands/plane_waves.hpp"
#include "gyrowave/crystal/crystal.hpp"
#include "gyrowave/crystal/space_group.hpp"

namespace gyrowave::bands {

class MaxwellOperator {
 public:
  MaxwellOperator(const crystal::Crystal& crystal, crystal::Medium medium, double resolution);

  const PlaneWaves& waves() const { return waves_; }
  /// Those of the crystal.
  const crystal::SpaceGroup& symmetries() const { return symmetries_; }
  /// H(k) u.
  Matrix stiffness(const Vec2& k, const Matrix& u) const;
  /// B u.
  Matrix mass(const Matrix& u) const;
  /// The problem at k, for the eigensolver. It refers to this operator.
  Pencil pencil(const Vec2& k) const;

  /// The lowest modes at k, by LOBPCG: `count` converged ones and a few rough ones above them.
  /// They start from the columns of `start`, and from the lowest plane waves.
  HermitianEigen modes(const Vec2& k, Index count, double tolerance,
                       const Matrix& start = {}) const;

 private:
  PlaneWaves waves_;
  crystal::SpaceGroup symmetries_;
  // The medium, as multipliers.
  Vector diagonal_;      // the tensor's xx entry + i its yy entry
  Vector off_diagonal_;  // its xy entry
  RealVector weight_;
  bool is_laplacian_ = true;  // ν = 1 and η = 0, so H is diagonal
  mutable ProductGrid x_grid_;
  mutable ProductGrid y_grid_;
};

}  // namespace gyrowave::bands
