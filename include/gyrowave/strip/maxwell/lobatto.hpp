// Polynomials on the Gauss-Lobatto points of [0, 1].
#pragma once

#include "gyrowave/core/types.hpp"

namespace gyrowave::strip {

struct Lobatto {
  explicit Lobatto(Index degree);

  /// The value at x of each point's Lagrange polynomial.
  RealVector values(double x) const;

  RealVector points;
  RealVector weights;
  RealMatrix slopes;  ///< at point i, of the polynomial of point j
};

}  // namespace gyrowave::strip
