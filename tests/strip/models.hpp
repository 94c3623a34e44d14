// Imported models with flat bands or a skin effect, and checks of their strips.
#pragma once

#include <gtest/gtest.h>
#include "gyrowave/strip/stage.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::strip::examples {

/// A model of energies on the square lattice, with all orbitals at the origin.
inline model::LatticeModel energy_model(model::Hoppings hoppings) {
  const std::vector<Vec2> centres(hoppings.begin()->second.rows(), Vec2::Zero());
  return {Lattice(), centres, {Vec2::Zero()}, std::move(hoppings), {.energies = true}};
}

/// The energies become scale × energy + shift.
inline model::LatticeModel rescaled(model::LatticeModel model, double scale, double shift) {
  for (auto& [cell, block] : model.hoppings) block *= scale;
  model.hoppings.at({}).diagonal().array() += shift;
  return model;
}

/// Two uncoupled models side by side.
inline model::LatticeModel direct_sum(const model::LatticeModel& a, const model::LatticeModel& b) {
  const Index count = a.orbitals() + b.orbitals();
  model::Hoppings sum;
  const auto at = [&](Cell cell) -> Matrix& {
    return sum.try_emplace(cell, Matrix::Zero(count, count)).first->second;
  };
  for (const auto& [cell, block] : a.hoppings)
    at(cell).topLeftCorner(a.orbitals(), a.orbitals()) = block;
  for (const auto& [cell, block] : b.hoppings)
    at(cell).bottomRightCorner(b.orbitals(), b.orbitals()) = block;
  return energy_model(sum);
}

/// The same model in another basis of its orbitals: N → S⁻¹ N S.
inline model::LatticeModel in_basis(model::LatticeModel model, const Matrix& s) {
  for (auto& [cell, block] : model.hoppings) block = solve(s, block * s);
  return model;
}

/// Qi, Wu and Zhang's Chern insulator, with energies around zero.
inline model::LatticeModel chern_model(double mass) {
  return rescaled(energy_model(fixtures::chern_insulator(mass).hoppings), 1, -8);
}

/// Lieb's lattice, with a flat band at zero that the spin-orbit coupling `gap` isolates.
inline model::LatticeModel lieb_model(double gap) {
  model::Hoppings hoppings;
  const auto add = [&](Cell cell, Index p, Index q, Complex value) {
    hoppings.try_emplace(cell, Matrix::Zero(3, 3)).first->second(p, q) += value;
    hoppings.try_emplace(-cell, Matrix::Zero(3, 3)).first->second(q, p) += std::conj(value);
  };
  for (const Cell cell : {Cell{0, 0}, {-1, 0}}) add(cell, 0, 1, 1);
  for (const Cell cell : {Cell{0, 0}, {0, -1}}) add(cell, 0, 2, 1);
  for (const Cell cell : {Cell{0, 0}, {1, -1}}) add(cell, 1, 2, kI * gap);
  for (const Cell cell : {Cell{1, 0}, {0, -1}}) add(cell, 1, 2, -kI * gap);
  return energy_model(hoppings);
}

/// Random hoppings between one orbital and `flat` + 1 others, which leave `flat` bands at zero.
inline model::LatticeModel random_flat_model(int seed, Index flat) {
  const Index count = flat + 2;
  model::Hoppings hoppings;
  int draw = 100 * seed;
  for (const Cell cell : {Cell{0, 0}, {1, 0}, {0, 1}, {0, -1}}) {
    const Matrix row = fixtures::random_matrix(++draw, 1, count - 1);
    for (const Cell end : {cell, -cell}) hoppings.try_emplace(end, Matrix::Zero(count, count));
    hoppings[cell].topRightCorner(1, count - 1) += row;
    hoppings[-cell].bottomLeftCorner(count - 1, 1) += row.adjoint();
  }
  return energy_model(hoppings);
}

/// Hatano and Nelson's model. A strip of n rows has the energies
/// 2 cos kx + 2 √(up × down) cos(jπ/(n + 1)), and the modes (down/up)^(row/2) sin(jπ row/(n + 1)).
inline model::LatticeModel skin_model(Complex up, Complex down) {
  const auto one = [](Complex z) { return Matrix(Matrix::Constant(1, 1, z)); };
  return energy_model({{{0, 0}, one(0)},
                       {{1, 0}, one(1)},
                       {{-1, 0}, one(1)},
                       {{0, 1}, one(up)},
                       {{0, -1}, one(down)}});
}

/// All ranks, if the strip is wide enough for them.
inline parallel::Communicator ranks_for(const Geometry& geometry) {
  return geometry.most_ranks() >= fixtures::world().size() ? fixtures::world() : fixtures::self();
}

/// This rank's rows of the modes' profiles, a column each.
inline Matrix profiles_of(const std::vector<Mode>& modes) {
  Matrix vectors(modes.at(0).profile.size(), std::ssize(modes));
  for (Index j = 0; j < vectors.cols(); ++j) vectors.col(j) = modes[j].profile.reshaped();
  return vectors;
}

/// The largest ‖N a − E a‖ of some modes with all their rows.
inline double largest_residual(const Geometry& geometry, const std::vector<Mode>& modes,
                               const parallel::Communicator& comm) {
  const Eigenproblem problem = geometry.problem(comm, modes.at(0).kx);
  const Matrix vectors = profiles_of(modes);
  Matrix residuals = problem.multiply(vectors);
  for (Index j = 0; j < vectors.cols(); ++j)
    residuals.col(j) -= Complex(modes[j].frequency, modes[j].growth_rate) * vectors.col(j);
  return problem.partition.norms(residuals).maxCoeff<Eigen::PropagateNaN>();
}

inline void expect_orthonormal_modes(const Geometry& geometry, const std::vector<Mode>& modes,
                                     const parallel::Communicator& comm) {
  const Matrix vectors = profiles_of(modes);
  EXPECT_LT(fixtures::distance(geometry.problem(comm, 0).partition.inner(vectors, vectors),
                               Matrix::Identity(vectors.cols(), vectors.cols())),
            1e-9);
  EXPECT_LT(largest_residual(geometry, modes, comm), 1e-9);
}

/// The whole stage.
inline Strip run_stage(const model::LatticeModel& model, const Settings& settings,
                       Reporter& reporter) {
  const fixtures::Scratch scratch;
  const job::Job job{{fixtures::world(), scratch / "checkpoints", "test", {}}, reporter};
  return static_cast<Strip>(compute(model, {}, settings, job));
}

}  // namespace gyrowave::strip::examples
