// Small models with known gaps and Chern numbers, and their surveys after an import.
#pragma once

#include <gtest/gtest.h>

#include "gyrowave/exchange/export.hpp"
#include "gyrowave/exchange/import.hpp"
#include "gyrowave/model/bulk.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::zone::trial {

using Cherns = std::vector<std::optional<int>>;

/// A model of energies on a square lattice, with no hoppings and all centres at the origin.
inline model::LatticeModel empty_model(Index orbitals) {
  const std::vector<Vec2> centres(orbitals, Vec2::Zero());
  return {Lattice(), centres, centres, {{Cell{}, Matrix::Zero(orbitals, orbitals)}}, {true}};
}

/// Adds block exp(ik·R) and its adjoint to H(k).
inline void add_term(model::LatticeModel& model, Cell cell, const Matrix& block) {
  for (const auto& [to, part] : {std::pair{cell, block}, {-cell, block.adjoint()}})
    model.hoppings.try_emplace(to, Matrix::Zero(block.rows(), block.cols())).first->second += part;
}

inline Matrix pauli(double x, double y, double z) {
  return (Matrix(2, 2) << z, Complex(x, -y), Complex(x, y), -z).finished();
}

/// H = d·σ with d = (coupling sin(r.m k₁), coupling sin(r.n k₂), mass + cos(r.m k₁) + cos(r.n k₂)).
/// The lower band has the Chern number r.m r.n for a mass from 0 to 2.
inline model::LatticeModel two_bands(double mass, double coupling = 1, Cell r = {1, 1}) {
  model::LatticeModel model = empty_model(2);
  add_term(model, {}, pauli(0, 0, mass / 2));
  add_term(model, {r.m, 0}, pauli(0, 0, 0.5) - 0.5 * kI * pauli(coupling, 0, 0));
  add_term(model, {0, r.n}, pauli(0, 0, 0.5) - 0.5 * kI * pauli(0, coupling, 0));
  return model;
}

/// The model with H(k) shifted in k, so that no band edge or Dirac point lies on a mesh point.
inline model::LatticeModel off_mesh(model::LatticeModel model, const Vec2& by = {0.0191, 0.0223}) {
  for (auto& [cell, block] : model.hoppings) block *= phase(kTwoPi * by.dot(cell.vec()));
  return model;
}

/// With the energies unit × E + zero.
inline model::LatticeModel rescaled(model::LatticeModel model, double unit, double zero) {
  for (auto& [cell, block] : model.hoppings) block *= unit;
  model.hoppings[{}].diagonal().array() += zero;
  return model;
}

/// The direct sum: both models' orbitals, with no hoppings from one model to the other.
inline model::LatticeModel side_by_side(const model::LatticeModel& a,
                                        const model::LatticeModel& b) {
  const Index count = a.orbitals() + b.orbitals();
  model::LatticeModel both = empty_model(count);
  for (const auto& [part, first] : {std::pair{&a, Index{0}}, {&b, a.orbitals()}}) {
    for (const auto& [cell, block] : part->hoppings) {
      both.hoppings.try_emplace(cell, Matrix::Zero(count, count))
          .first->second.block(first, first, block.rows(), block.cols()) = block;
    }
  }
  return both;
}

/// The model after it has been exported to Wannier90's files and imported again.
inline model::LatticeModel imported(const model::LatticeModel& model) {
  return exchange::import_model({{"hr", exchange::hr_text(model)},
                                 {},
                                 exchange::TextFile{"xyz", exchange::centres_text(model)},
                                 exchange::TextFile{"win", exchange::cell_text(model.lattice, 9)}},
                                {});
}

/// The survey of the imported model. Its Wilson loops and its Berry flux must give the same Chern
/// numbers.
inline Survey surveyed(const model::LatticeModel& model, Index mesh = 12,
                       Reporter& reporter = fixtures::silent()) {
  Survey survey = survey_zone(fixtures::world(), model::BulkSolver(imported(model)), mesh,
                              model.orbitals(), reporter, Wilson::kLoops);
  for (std::size_t g = 0; g < survey.groups.size(); ++g)
    EXPECT_EQ(survey.wilson.value().chern[g], survey.groups[g].chern) << "group " << g;
  return survey;
}

}  // namespace gyrowave::zone::trial
