// Polynomials on the Gauss-Lobatto points of [0, 1].
#pragma once

#include "gyrowave/core/types.hpp"

namespace gyrowave::strip {

/// The basis of one spectral element: the Lagrange polynomials through degree + 1 points, which
/// include both ends.
struct Lobatto {
  explicit Lobatto(Index degree);

  /// The value at x of each point's Lagrange polynomial.
  RealVector values(double x) const;

  RealVector points;
  RealVector weights;  ///< of the quadrature rule on those points
  RealMatrix slopes;   ///< entry (i, j) is the derivative of polynomial j at point i
};

}  // namespace gyrowave::strip
