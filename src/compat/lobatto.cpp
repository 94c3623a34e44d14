#include "gyrowave/compat/lobatto.hpp"

namespace gyrowave::strip {

Lobatto::Lobatto(Index degree)
    : points(degree + 1), weights(degree + 1), slopes(degree + 1, degree + 1) {
  constexpr int kNewtonSteps = 20;  // far more than are needed from the Chebyshev points
  const auto p = static_cast<unsigned>(degree);
  RealVector legendre(degree + 1);
  for (Index i = 0; i <= degree; ++i) {
    // Newton's method on x Pₙ − Pₙ₋₁, which is (x² − 1) Pₙ′/n.
    double x = -std::cos(kPi * static_cast<double>(i) / p);
    for (int step = 0; step < kNewtonSteps; ++step)
      x -= (x * std::legendre(p, x) - std::legendre(p - 1, x)) / ((p + 1) * std::legendre(p, x));
    points[i] = (x + 1) / 2;
    legendre[i] = std::legendre(p, x);
    weights[i] = 1 / (p * (p + 1) * legendre[i] * legendre[i]);
  }
  for (Index i = 0; i <= degree; ++i) {
    for (Index j = 0; j <= degree; ++j)
      slopes(i, j) = i == j ? 0 : legendre[i] / legendre[j] / (points[i] - points[j]);
    slopes(i, i) = -slopes.row(i).sum();
  }
}

RealVector Lobatto::values(double x) const {
  RealVector result = RealVector::Ones(points.size());
  for (Index i = 0; i < points.size(); ++i) {
    for (Index j = 0; j < points.size(); ++j) {
      if (j != i) result[i] *= (x - points[j]) / (points[i] - points[j]);
    }
  }
  return result;
}

}  // namespace gyrowave::strip
