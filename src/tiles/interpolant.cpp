#include "gyrowave/tiles/interpolant.hpp"

namespace gyrowave::tiles {

Interpolant::Interpolant(Interval band, Index count, const std::function<Sample(double)>& sample)
    : nodes_(count), weights_(count), determinants_(count) {
  Complex first = 0;
  for (Index j = 0; j < count; ++j) {
    const double angle = kPi * (static_cast<double>(j) + 0.5) / static_cast<double>(count);
    nodes_[j] = band.middle() + band.width() / 2 * std::cos(angle);
    weights_[j] = (j % 2 == 0 ? 1 : -1) * std::sin(angle);
    const Sample value = sample(nodes_[j]);
    if (j == 0) {
      first = value.log_determinant;
      rows_ = value.matrix.rows();
      values_.resize(value.matrix.size(), count);
    }
    determinants_[j] = std::exp(value.log_determinant - first);
    values_.col(j) = value.matrix.reshaped();
  }
  // The weights are also the values of the last Chebyshev polynomial at the nodes.
  const Vector last =
      values_ * Vector(2 / static_cast<double>(count) * weights_.cwiseProduct(determinants_));
  tail_ = std::sqrt(last.cwiseAbs2().maxCoeff<Eigen::PropagateNaN>());
}

std::optional<Matrix> Interpolant::at(double frequency, double tolerance) const {
  // The sum of the factors' moduli is about the band's width over the distance from a pole.
  constexpr double kNearPole = 300;
  const RealVector distances = frequency - nodes_.array();
  const RealVector lagrange =
      weights_.cwiseQuotient(distances) / weights_.cwiseQuotient(distances).sum();
  const Complex determinant = lagrange.cwiseProduct(determinants_).sum();
  const Vector factors = lagrange.cwiseProduct(determinants_) / determinant;
  if (!(factors.lpNorm<1>() <= kNearPole && tail_ <= tolerance * std::abs(determinant)))
    return std::nullopt;
  return Vector(values_ * factors).reshaped(rows_, Eigen::AutoSize);
}

}  // namespace gyrowave::tiles
