#include "gyrowave/tiles/interpolant.hpp"

namespace gyrowave::tiles {

Interpolant::Interpolant(Interval band, Index count, const std::function<Sample(double)>& sample)
    : nodes_(band, count), determinants_(count) {
  Complex first = 0;
  for (Index j = 0; j < count; ++j) {
    const Sample value = sample(nodes_.points[j]);
    if (j == 0) {
      first = value.log_determinant;
      rows_ = value.matrix.rows();
      values_.resize(value.matrix.size(), count);
    }
    determinants_[j] = std::exp(value.log_determinant - first);
    values_.col(j) = value.matrix.reshaped();
  }
  const Vector last = values_ * Vector(nodes_.last_coefficient().cwiseProduct(determinants_));
  tail_ = std::sqrt(last.cwiseAbs2().maxCoeff<Eigen::PropagateNaN>());
}

std::optional<Matrix> Interpolant::at(double frequency, double tolerance) const {
  // The sum of the factors' moduli is about the band's width over the distance from a pole.
  constexpr double kNearPole = 300;
  const RealVector lagrange = nodes_.lagrange(frequency);
  const Complex determinant = lagrange.cwiseProduct(determinants_).sum();
  const Vector factors = lagrange.cwiseProduct(determinants_) / determinant;
  if (!(factors.lpNorm<1>() <= kNearPole && tail_ <= tolerance * std::abs(determinant)))
    return std::nullopt;
  return Vector(values_ * factors).reshaped(rows_, Eigen::AutoSize);
}

}  // namespace gyrowave::tiles
