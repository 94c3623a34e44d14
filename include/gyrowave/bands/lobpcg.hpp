// Knyazev's locally optimal block preconditioned conjugate gradient method (LOBPCG), for the lowest
// eigenpairs of any Hermitian problem that is given by its products with vectors.
#pragma once

#include <functional>

#include "gyrowave/core/dense.hpp"

namespace gyrowave::bands {

/// The problem H x = λ B x, with H Hermitian and semidefinite and B Hermitian and definite.
struct Pencil {
  std::function<Matrix(const Matrix&)> h;
  std::function<Matrix(const Matrix&)> b;
  RealVector preconditioner;  ///< a diagonal T near the inverse of H

  /// The norm √(r†Tr / top) of each residual r = Hx − λBx, where x†Bx = 1 and `top` is the highest
  /// eigenvalue wanted. Its square estimates the error of λ, relative to `top`.
  RealVector residual_norms(const Matrix& residuals, double top) const;
};

/// The lowest `block` Ritz pairs, B-orthonormal, of which the lowest `count` have residual norms
/// below the tolerance. `start` has at least `block` columns. Throws Error if they do not converge.
HermitianEigen lobpcg(const Pencil& pencil, const Matrix& start, Index count, Index block,
                      double tolerance);

}  // namespace gyrowave::bands
