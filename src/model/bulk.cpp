#include "gyrowave/model/bulk.hpp"

#include <limits>

#include "gyrowave/core/dense.hpp"

namespace gyrowave::model {

namespace {

/// Takes what is zero within rounding for zero; its root would show as a frequency or a growth.
Vector without_rounding(const RealVector& values) {
  return (values.array().abs() < 1e-13 * values.lpNorm<Eigen::Infinity>()).select(0, values);
}

}  // namespace

Vector BulkSolver::eigenvalues(const Vec2& k) const {
  const Matrix n = bloch_matrix(model_.hoppings, k);
  return hermitian_ ? without_rounding(eigenvalues_hermitian(n)) : eig(n).values;
}

zone::BlochStates BulkSolver::states(const Vec2& k) const {
  const Matrix n = bloch_matrix(model_.hoppings, k);
  if (hermitian_) {
    const HermitianEigen modes = eigh(n);
    return {k, without_rounding(modes.values), modes.vectors};
  }
  const GeneralEigen modes = eig(n);
  return {k, modes.values, modes.vectors};
}

Matrix BulkSolver::overlap(const zone::BlochStates& a, const zone::BlochStates& b,
                           const Vec2& step) const {
  // The periodic part of a mode has the amplitudes exp(−ik·centre) a.
  Vector phases(bands());
  for (Index p = 0; p < bands(); ++p)
    phases[p] = phase(-lattice().wave_vector(step).dot(model_.centres[p]));
  return a.vectors.adjoint() * Matrix(phases.asDiagonal() * b.vectors);
}

double curvature_bound(const Hoppings& hoppings) {
  double sum = 0;
  for (const auto& [cell, block] : hoppings) sum += cell.vec().squaredNorm() * svd(block).sigma[0];
  return kTwoPi * kTwoPi * sum / 8;
}

SpectralBounds spectral_bounds(const LatticeModel& model) {
  constexpr zone::Mesh kMesh{48};
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  const BulkSolver solver(model);
  SpectralBounds bounds{{kInfinity, -kInfinity}};
  for (const Vec2& k : kMesh.points()) {
    const Vector values = solver.eigenvalues(k);
    bounds.real = {std::min(bounds.real.low, values.real().minCoeff()),
                   std::max(bounds.real.high, values.real().maxCoeff())};
    bounds.imaginary = std::max(bounds.imaginary, values.imag().cwiseAbs().maxCoeff());
  }
  const double margin = curvature_bound(model.hoppings) / static_cast<double>(kMesh.count());
  bounds.real = {bounds.real.low - margin,
                 std::max(bounds.real.high + margin, model.walls.highest)};
  return bounds;
}

}  // namespace gyrowave::model
