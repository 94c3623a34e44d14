// Gauss-Legendre quadrature.
#pragma once

#include "gyrowave/core/types.hpp"

namespace gyrowave {

struct GaussRule {
  RealVector points;  ///< ascending, in (0, 1)
  RealVector weights;
};

/// It integrates polynomials of degree below 2 × count over [0, 1] exactly.
GaussRule gauss_rule(Index count);

}  // namespace gyrowave
