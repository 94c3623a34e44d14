// How the eigenvalues of a non-Hermitian matrix respond to a change in it. All is collective.
#pragma once

#include "gyrowave/core/dense.hpp"
#include "gyrowave/strip/band_operator.hpp"

namespace gyrowave::strip {

/// The left eigenvectors l that belong to some right ones r, with l†r = 1. `adjoint` is A†. The
/// column of a defective eigenvalue, which has no such vector, is not finite.
Matrix left_vectors(const Partition& partition, const BandOperator& adjoint,
                    const GeneralEigen& pairs);

/// ‖A r − λ r‖ of each pair: it is exact for a matrix that differs from A by this much.
RealVector residual_norms(const Partition& partition, const BandOperator& a,
                          const GeneralEigen& pairs);

/// Bounds on the errors of the eigenvalues of a normalised matrix of this size, from the residuals
/// of unit right vectors and the condition numbers ‖l‖. They rest on perturbation theory with a
/// margin, and are no proof.
RealVector error_bounds(const Partition& partition, Index size, const Matrix& left,
                        const RealVector& residuals);

}  // namespace gyrowave::strip
