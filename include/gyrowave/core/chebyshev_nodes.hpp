// Polynomial interpolation on Chebyshev points.
#pragma once

#include "gyrowave/core/types.hpp"

namespace gyrowave {

/// The zeros of a Chebyshev polynomial, mapped onto an interval. They descend.
struct ChebyshevNodes {
  ChebyshevNodes(Interval range, Index count);

  /// The value at x of each node's Lagrange polynomial.
  RealVector lagrange(double x) const;
  /// The product of this with a function's values at the nodes is the last coefficient of its
  /// Chebyshev series, which estimates the error of the interpolation.
  RealVector last_coefficient() const { return 2 / static_cast<double>(points.size()) * weights; }

  RealVector points;
  RealVector weights;  ///< of the barycentric formula
};

}  // namespace gyrowave
