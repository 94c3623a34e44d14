#include "gyrowave/evolve/integrators/series.hpp"

#include <algorithm>
#include <vector>

namespace gyrowave::evolve {

// Miller's method: the recurrence runs downwards from far beyond x, where it is stable, and
// J₀ + 2 J₂ + 2 J₄ + … = 1 fixes the scale.
RealVector bessel_sequence(double x, Index count) {
  if (x < 1e-30) return RealVector::Unit(count, 0);
  const Index top =
      std::max(count, std::lround(x + 14 * std::cbrt(x))) + std::lround(20 + 6 * std::cbrt(x));
  std::vector<long double> j(top + 2, 0);
  j[top] = 1;
  for (Index n = top; n > 0; --n) {
    j[n - 1] = 2 * static_cast<long double>(n) / x * j[n] - j[n + 1];
    if (std::abs(j[n - 1]) < 1e250L) continue;
    for (Index i = n - 1; i <= top; ++i) j[i] *= 1e-250L;
  }
  long double sum = j[0];
  for (Index n = 2; n <= top; n += 2) sum += 2 * j[n];
  return RealVector::NullaryExpr(count, [&](Index n) { return static_cast<double>(j[n] / sum); });
}

Series::Series(double omega, double growth, double damping, double tolerance)
    : shift_(damping / 2), tolerance_(tolerance) {
  // Longer steps save little more, and delay the answer to a signal.
  constexpr double kLongestPhase = 400;
  constexpr double kMostCancellation = 5;  // e-foldings
  constexpr double kMostDecay = 30;
  const double half_width = damping / 2 + growth;
  Series best = *this;
  double least = std::numeric_limits<double>::infinity();
  for (const double margin : {1.0, 1.01, 1.02, 1.05, 1.1, 1.2, 1.5}) {
    radius_ = margin * std::max(omega, half_width);
    const Complex corner = Complex(half_width, omega) / radius_;
    ratio_ = std::max(std::abs(corner + std::sqrt(corner * corner + 1.0)), 1.0);
    // The moduli of the terms add up to exp(excess × t) times their sum.
    const double excess = radius_ * (ratio_ - 1 / ratio_) / 2 - shift_;
    longest_ =
        1 / std::max({radius_ / kLongestPhase, excess / kMostCancellation, shift_ / kMostDecay});
    if (const double cost = static_cast<double>(terms(longest_)) / longest_; cost < least) {
      least = cost;
      best = *this;
    }
  }
  *this = best;
}

Index Series::terms(double t) const {
  const double x = radius_ * t;
  const RealVector c = coefficients(t, std::lround(2 * ratio_ * x) + 80);
  Index count = c.size();
  while (count > 2 && std::abs(c[count - 1]) * std::pow(ratio_, count) < tolerance_) --count;
  return count + 1;
}

RealVector Series::coefficients(double t, Index count) const {
  RealVector c = 2 * std::exp(-shift_ * t) * bessel_sequence(radius_ * t, count);
  c[0] /= 2;
  return c;
}

RealVector Series::rates(double t, Index count) const {
  const RealVector j = bessel_sequence(radius_ * t, count + 1);
  RealVector rate(count);
  rate[0] = -radius_ * j[1] - shift_ * j[0];
  for (Index n = 1; n < count; ++n) rate[n] = radius_ * (j[n - 1] - j[n + 1]) - 2 * shift_ * j[n];
  return std::exp(-shift_ * t) * rate;
}

}  // namespace gyrowave::evolve
