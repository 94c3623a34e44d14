#include "gyrowave/core/chebyshev_nodes.hpp"

namespace gyrowave {

ChebyshevNodes::ChebyshevNodes(Interval range, Index count) : points(count), weights(count) {
  for (Index j = 0; j < count; ++j) {
    const double angle = kPi * (static_cast<double>(j) + 0.5) / static_cast<double>(count);
    points[j] = range.middle() + range.width() / 2 * std::cos(angle);
    weights[j] = (j % 2 == 0 ? 1 : -1) * std::sin(angle);
  }
}

RealVector ChebyshevNodes::lagrange(double x) const {
  const RealVector distances = x - points.array();
  if (Index nearest = 0; distances.cwiseAbs().minCoeff(&nearest) == 0)
    return RealVector::Unit(points.size(), nearest);
  const RealVector terms = weights.cwiseQuotient(distances);
  return terms / terms.sum();
}

}  // namespace gyrowave
