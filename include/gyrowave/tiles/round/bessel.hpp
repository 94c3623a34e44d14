// Bessel functions of a small complex argument, by their power series.
#pragma once

#include "gyrowave/core/types.hpp"

namespace gyrowave::tiles {

/// Up to this modulus the series lose no more than three digits.
inline constexpr double kLargestBesselArgument = 8;

/// J₀(z), J₁(z), … and Y₀(z), Y₁(z), …, at least two of each.
Vector bessel_j(Complex z, Index count);
Vector bessel_y(Complex z, Index count);

/// z times the derivative of the function of order m, from such a list.
inline Complex z_times_slope(const Vector& functions, Index m, Complex z) {
  return static_cast<double>(m) * functions[m] - z * functions[m + 1];
}

}  // namespace gyrowave::tiles
