// How the eigenvalues of a normalised, non-Hermitian matrix respond to a change in it.
#pragma once

#include <optional>
#include "gyrowave/banded/band_operator.hpp"
#include "gyrowave/core/dense.hpp"

namespace gyrowave::banded {

struct Sensitivity {
  /// The left eigenvectors l, with l†r = 1 for the right ones r. The column of a defective
  /// eigenvalue, which has no such vector, is not finite.
  Matrix left;
  /// Bounds on the eigenvalues' errors. They rest on perturbation theory with a margin, and are no
  /// proof.
  RealVector errors;

  static auto members(auto& self) { return std::tie(self.left, self.errors); }
};

/// Collective. A pair with a unit vector r is exact for a matrix that differs from A by the
/// residual ‖A r − λ r‖, and that moves the eigenvalue by up to the condition number ‖l‖ times as
/// much. `adjoint` is A†.
Sensitivity sensitivity_of(const Partition& partition, const BandOperator& a,
                           const BandOperator& adjoint, const GeneralEigen& pairs);

/// The error bound that belongs to a first-order estimate, for a matrix of this size.
double first_order_bound(Index size, double estimate);

/// Empty if the matrix is singular or not finite.
std::optional<Matrix> inverse_of(Matrix a);

}  // namespace gyrowave::banded
