// How the eigenvalues of a normalised, non-Hermitian matrix respond to a change in it.
#pragma once

#include <optional>
#include "gyrowave/banded/band_operator.hpp"
#include "gyrowave/core/dense.hpp"

namespace gyrowave::banded {

/// The left eigenvectors and the error bounds of some eigenpairs.
struct Sensitivity {
  /// The left eigenvectors l, with l†r = 1 for the right ones r. The column of a defective
  /// eigenvalue, which has no such vector, is not finite.
  Matrix left;
  /// Bounds on the eigenvalues' errors. They rest on perturbation theory with a margin, and are no
  /// proof.
  RealVector errors;

  static auto members(auto& self) { return std::tie(self.left, self.errors); }
};

/// Collective. A computed pair (λ, r) with ‖r‖ = 1 is exact for a matrix that differs from A by the
/// residual ‖A r − λ r‖. To first order, λ is therefore wrong by at most the residual times the
/// condition number ‖l‖. `adjoint` is A†.
Sensitivity sensitivity_of(const Partition& partition, const BandOperator& a,
                           const BandOperator& adjoint, const GeneralEigen& pairs);

/// Turns a first-order estimate of an eigenvalue's error into a bound, by a safety margin. `size`
/// is that of the matrix.
double first_order_bound(Index size, double estimate);

}  // namespace gyrowave::banded
