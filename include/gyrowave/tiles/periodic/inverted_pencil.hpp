// A generalised eigenproblem of finite elements, as an ordinary one.
#pragma once

#include <limits>

#include "gyrowave/core/dense.hpp"

namespace gyrowave::tiles {

/// K x = λ M x is solved as M x = μ (K + shift M) x. Tiny edges have enormous λ, which then cost
/// the low ones no digit. K + shift M must be positive definite.
struct InvertedPencil {
  InvertedPencil(const Matrix& stiffness, const Matrix& mass, double by)
      : shift(by), cholesky(stiffness + shift * mass), matrix(cholesky.reduced(mass)) {}

  /// λ from μ.
  RealVector eigenvalues(const RealVector& inverted) const {
    return inverted.cwiseMax(std::numeric_limits<double>::epsilon()).cwiseInverse().array() - shift;
  }

  double shift;
  Cholesky cholesky;  ///< of K + shift M
  Matrix matrix;      ///< whose eigenvalues are μ
};

}  // namespace gyrowave::tiles
