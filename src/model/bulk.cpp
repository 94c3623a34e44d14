#include "gyrowave/model/bulk.hpp"

#include <limits>

#include "gyrowave/core/dense.hpp"
#include "gyrowave/model/hopping_bounds.hpp"
#include "gyrowave/zone/sampling.hpp"

namespace gyrowave::model {

BulkSolver::BulkSolver(LatticeModel model)
    : model_(std::move(model)), bounds_(bound_hoppings(model_)) {
  // Only an imported model has `touching`, and only its blocks are packed into one matrix.
  if (!bounds_.touching) return;
  offset_ = central_onsite(model_.hoppings);
  for (const auto& [cell, block] : model_.hoppings) {
    if (!bounds_.hermitian || cell >= Cell{}) cells_.push_back(cell);
  }
  blocks_.resize(model_.orbitals() * model_.orbitals(), std::ssize(cells_));
  for (Index i = 0; i < blocks_.cols(); ++i) {
    Matrix block = model_.hoppings.at(cells_[i]);
    if (cells_[i] == Cell{}) {
      block.diagonal().array() -= offset_;
      if (bounds_.hermitian) block /= 2;  // matrix() adds the adjoint
    }
    blocks_.col(i) = block.reshaped();
  }
  model_.hoppings.clear();
}

Matrix BulkSolver::matrix(const Vec2& k) const {
  if (!bounds_.touching) return bloch_matrix(model_.hoppings, k);
  Vector phases(blocks_.cols());
  for (Index i = 0; i < phases.size(); ++i) phases[i] = phase(kTwoPi * k.dot(cells_[i].vec()));
  Matrix sum(bands(), bands());
  Eigen::Map<Vector>(sum.data(), sum.size()).noalias() = blocks_ * phases;
  return bounds_.hermitian ? sum + sum.adjoint() : sum;
}

Vector BulkSolver::restored(const RealVector& values) const {
  const RealVector all = values.array() + offset_;
  if (model_.scale.energies) return all;
  // An ω² below this share of the largest is rounding error, and is set to zero. Its square root
  // would be far larger, and would show as a false frequency or growth rate.
  constexpr double kRoundingShare = 1e-13;
  return (all.array().abs() < kRoundingShare * all.lpNorm<Eigen::Infinity>()).select(0, all);
}

Vector BulkSolver::eigenvalues(const Vec2& k) const {
  if (bounds_.hermitian) return restored(eigenvalues_hermitian(matrix(k)));
  return eigenvalues_general(matrix(k)).array() + offset_;
}

zone::BlochStates BulkSolver::states(const Vec2& k) const {
  if (bounds_.hermitian) {
    HermitianEigen modes = eigh(matrix(k));
    return {k, restored(modes.values), std::move(modes.vectors)};
  }
  GeneralEigen modes = eig(matrix(k));
  return {k, modes.values.array() + offset_, std::move(modes.vectors)};
}

Matrix BulkSolver::overlap(const zone::BlochStates& a, const zone::BlochStates& b,
                           const Vec2& step) const {
  // The periodic part of a mode has the amplitudes exp(−ik·centre) a.
  Vector phases(bands());
  for (Index p = 0; p < bands(); ++p)
    phases[p] = phase(-lattice().wave_vector(step).dot(model_.centres[p]));
  return a.vectors.adjoint() * Matrix(phases.asDiagonal() * b.vectors);
}

// Linear interpolation over a length h is off by at most h²/8 times the second derivative. Summed
// over both axes, that derivative is at most (2π)² Σ |R|² ‖N(R)‖.
double curvature_bound(const Hoppings& hoppings) {
  double sum = 0;
  for (const auto& [cell, block] : hoppings) {
    const double largest = eigenvalues_hermitian(block.adjoint() * block).maxCoeff();
    sum += cell.vec().squaredNorm() * std::sqrt(largest);
  }
  return kTwoPi * kTwoPi * sum / 8;
}

SpectralBounds spectral_bounds(const LatticeModel& model) {
  // The mesh only decides how tight the bounds are: the margin below falls as its step squared.
  constexpr zone::Mesh kMesh{48};
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  const BulkSolver solver(model);
  SpectralBounds bounds{{kInfinity, -kInfinity}};
  const zone::Mesh mesh = zone::resolving_mesh(solver, kMesh.size);
  for (const Vec2& k : mesh.points()) {
    const Vector values = solver.eigenvalues(k);
    bounds.real = {std::min(bounds.real.low, values.real().minCoeff()),
                   std::max(bounds.real.high, values.real().maxCoeff())};
    bounds.imaginary = std::max(bounds.imaginary, values.imag().cwiseAbs().maxCoeff());
  }
  const double spacing = mesh.step().maxCoeff();
  double margin = curvature_bound(model.hoppings) * spacing * spacing;
  if (zone::is_exact(solver)) margin += solver.hopping_bounds()->noise;
  bounds.real = {bounds.real.low - margin, bounds.real.high + margin};
  // Energies may all be negative, and a model without metal walls has `highest` at zero.
  if (!model.scale.energies || model.walls.depth() > 0)
    bounds.real.high = std::max(bounds.real.high, model.walls.highest);
  return bounds;
}

}  // namespace gyrowave::model
