#include "gyrowave/banded/sensitivity.hpp"

#include "gyrowave/banded/band_lu.hpp"

namespace gyrowave::banded {

namespace {

/// One left eigenvector, by inverse iteration from the right one. The shift is offset from the
/// eigenvalue, at which the elimination would meet a tiny pivot in every row. But it stays much
/// nearer to this eigenvalue than to any other.
Vector left_vector(const Partition& partition, const BandOperator& adjoint,
                   const GeneralEigen& pairs, Index which) {
  // The offset's limits, and the distance within which eigenvalues count as one degenerate level.
  // All three are relative to `scale`.
  constexpr Interval kOffsets{1e-9, 1e-6};
  constexpr double kSameLevel = 1e-7;
  // The offset as a fraction of the distance to the next level. Each iteration damps that level's
  // vector by this factor, so three leave 1e-9 of it.
  constexpr double kShareOfDistance = 1e-3;
  constexpr int kIterations = 3;
  const Complex value = pairs.values[which];
  const double scale = 1 + std::abs(value);
  double offset = kOffsets.high * scale;
  for (const Complex other : pairs.values) {
    if (const double apart = std::abs(other - value); apart > kSameLevel * scale)
      offset = std::min(offset, std::max(kShareOfDistance * apart, kOffsets.low * scale));
  }
  const BandLu lu(partition, adjoint, std::conj(value) + kI * offset);
  Vector left = pairs.vectors.col(which);
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    lu.solve(left.data());
    left *= offset;
  }
  Complex overlap = pairs.vectors.col(which).dot(left);
  partition.comm.sum(std::span(&overlap, 1));
  return left / overlap;
}

Matrix left_vectors(const Partition& partition, const BandOperator& adjoint,
                    const GeneralEigen& pairs) {
  const Index count = pairs.values.size();
  // If all the right vectors are known, the left ones are the rows of their matrix's inverse.
  if (count == adjoint.size && partition.comm.size() == 1) {
    if (const std::optional<Matrix> inverse = inverse_of(pairs.vectors)) return inverse->adjoint();
  }
  Matrix left(pairs.vectors.rows(), count);
  for (Index i = 0; i < count; ++i) left.col(i) = left_vector(partition, adjoint, pairs, i);
  return left;
}

RealVector residual_norms(const Partition& partition, const BandOperator& a,
                          const GeneralEigen& pairs) {
  Matrix residuals = partition.multiply(a, pairs.vectors);
  residuals -= pairs.vectors * pairs.values.asDiagonal();
  return partition.norms(residuals);
}

}  // namespace

Sensitivity sensitivity_of(const Partition& partition, const BandOperator& a,
                           const BandOperator& adjoint, const GeneralEigen& pairs) {
  const RealVector residuals =
      residual_norms(partition, a, pairs).array() + std::numeric_limits<double>::epsilon();
  Sensitivity result{left_vectors(partition, adjoint, pairs), {}};
  result.errors = partition.norms(result.left).cwiseProduct(residuals);
  for (double& error : result.errors) error = first_order_bound(a.size, error);
  return result;
}

double first_order_bound(Index size, double estimate) {
  // A safe margin for the errors of the left vectors and of the residuals themselves.
  constexpr double kMargin = 4;
  // Beyond this, first-order theory may fail: a perturbation that splits a Jordan block of size n
  // moves the eigenvalues n times as far as it predicts.
  constexpr double kFirstOrderLimit = 1e-7;
  if (std::isnan(estimate)) return std::numeric_limits<double>::infinity();
  return kMargin * estimate * (estimate > kFirstOrderLimit ? static_cast<double>(size) : 1);
}

}  // namespace gyrowave::banded
