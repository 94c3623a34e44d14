#include "gyrowave/evolve/integrators/series.hpp"

#include <algorithm>
#include <array>
#include <vector>

namespace gyrowave::evolve {

// Miller's method: the recurrence runs downwards from far beyond x, where it is stable, and
// J₀ + 2 J₂ + 2 J₄ + … = 1 fixes the scale.
RealVector bessel_sequence(double x, Index count) {
  constexpr double kNearZero = 1e-30;  // the recurrence divides by x
  // Beyond n = x, Jₙ(x) decays on the scale x^⅓. It is negligible after the first number of such
  // scales. The recurrence starts further out still, so that its arbitrary start has died away.
  constexpr double kDecayScales = 14;
  constexpr double kStartScales = 6;
  constexpr double kStartTerms = 20;
  // The values grow downwards, and are scaled back before they can overflow.
  constexpr long double kHuge = 1e250L;
  constexpr long double kScaleBack = 1e-250L;
  if (x < kNearZero) return RealVector::Unit(count, 0);
  const Index top = std::max(count, std::lround(x + kDecayScales * std::cbrt(x))) +
                    std::lround(kStartTerms + kStartScales * std::cbrt(x));
  std::vector<long double> j(top + 2, 0);
  j[top] = 1;
  for (Index n = top; n > 0; --n) {
    j[n - 1] = 2 * static_cast<long double>(n) / x * j[n] - j[n + 1];
    if (std::abs(j[n - 1]) < kHuge) continue;
    for (Index i = n - 1; i <= top; ++i) j[i] *= kScaleBack;
  }
  long double sum = j[0];
  for (Index n = 2; n <= top; n += 2) sum += 2 * j[n];
  return RealVector::NullaryExpr(count, [&](Index n) { return static_cast<double>(j[n] / sum); });
}

Series::Series(double omega, double growth, double damping, double tolerance)
    : shift_(damping / 2), tolerance_(tolerance) {
  // The limit on radius × step, in radians. Longer steps save little more work, and delay the
  // reaction to a signal.
  constexpr double kLongestPhase = 400;
  // The terms may exceed their sum by e⁵, which costs two digits.
  constexpr double kMostCancellation = 5;
  // The factor exp(−shift × t) may fall to e⁻³⁰, which keeps it and the terms well within range.
  constexpr double kMostDecay = 30;
  // A larger radius needs more terms, but they grow less and so allow a longer step. These
  // multiples of the least radius are tried.
  constexpr std::array kMargins{1.0, 1.01, 1.02, 1.05, 1.1, 1.2, 1.5};
  const double half_width = damping / 2 + growth;
  Series best = *this;
  double least = std::numeric_limits<double>::infinity();
  for (const double margin : kMargins) {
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
  // The terms fall off fast beyond n = ratio × x. Twice that and these more is a safe start, from
  // which the negligible ones are dropped.
  constexpr Index kSpareTerms = 80;
  const double x = radius_ * t;
  const RealVector c = coefficients(t, std::lround(2 * ratio_ * x) + kSpareTerms);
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
