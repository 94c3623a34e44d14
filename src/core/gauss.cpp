#include "gyrowave/core/gauss.hpp"

#include <utility>

namespace gyrowave {

GaussRule gauss_rule(Index count) {
  constexpr int kNewtonSteps = 6;  // the start is good to a few digits, and each step doubles them
  const auto n = static_cast<unsigned>(count);
  GaussRule rule{RealVector(count), RealVector(count)};
  for (Index i = 0; i < count; ++i) {
    double x = -std::cos(kPi * (static_cast<double>(i) + 0.75) / (n + 0.5));
    double slope = 0;
    for (int step = 0; step < kNewtonSteps; ++step) {
      double value = x;  // of the Legendre polynomial
      double lower = 1;
      for (unsigned k = 2; k <= n; ++k)
        lower = std::exchange(value, ((2 * k - 1) * x * value - (k - 1) * lower) / k);
      slope = n * (x * value - lower) / (x * x - 1);
      x -= value / slope;
    }
    rule.points[i] = (1 + x) / 2;
    rule.weights[i] = 1 / ((1 - x * x) * slope * slope);
  }
  return rule;
}

}  // namespace gyrowave
