#include "gyrowave/tiles/round/bessel.hpp"

namespace gyrowave::tiles {
namespace {

/// Calls add(k, term) with the terms (−z²/4)ᵏ m!/(k! (m + k)!), until they no longer matter.
void for_each_term(Complex z, Index m, const auto& add) {
  constexpr double kNegligible = 1e-18;
  const Complex ratio = -z * z / 4.0;
  Complex term = 1;
  for (double k = 0; std::abs(term.real()) + std::abs(term.imag()) > kNegligible;) {
    add(k, term);
    k += 1;
    term *= ratio * (1 / (k * (static_cast<double>(m) + k)));
  }
}

}  // namespace

// The recurrence is stable downwards for J, and upwards for Y.
Vector bessel_j(Complex z, Index count) {
  Vector values = Vector::Zero(count);
  Complex leading = 1;  // (z/2)ᵐ/m!
  for (Index m = 0; m < count; ++m) {
    if (m + 2 >= count)
      for_each_term(z, m, [&](double /*k*/, Complex term) { values[m] += leading * term; });
    leading *= z * (0.5 / static_cast<double>(m + 1));
  }
  const Complex twice_inverse = 2.0 / z;
  for (Index m = count - 2; m > 0; --m)
    values[m - 1] = static_cast<double>(m) * twice_inverse * values[m] - values[m + 1];
  return values;
}

Vector bessel_y(Complex z, Index count) {
  // π Y₀/2 = Σ (log(z/2) + γ − Hₖ) termₖ, with the harmonic numbers H; and Y₁ = −Y₀′.
  const Complex logarithm =
      Complex(std::log(std::norm(z) / 4) / 2, std::arg(z)) + std::numbers::egamma;
  Complex sum = 0;
  Complex z_slope = 0;
  double harmonic = 0;
  for_each_term(z, 0, [&](double k, Complex term) {
    if (k > 0) harmonic += 1 / k;
    const Complex part = (logarithm - harmonic) * term;
    sum += part;
    z_slope += term + 2 * k * part;
  });
  const Complex twice_inverse = 2.0 / z;
  Vector values(count);
  values[0] = 2 / kPi * sum;
  values[1] = -z_slope * twice_inverse / kPi;
  for (Index m = 1; m + 1 < count; ++m)
    values[m + 1] = static_cast<double>(m) * twice_inverse * values[m] - values[m - 1];
  return values;
}

}  // namespace gyrowave::tiles
