#include "gyrowave/model/lattice_model.hpp"

#include <algorithm>

namespace gyrowave::model {

Matrix bloch_matrix(const Hoppings& hoppings, const Vec2& k) {
  const Index size = hoppings.begin()->second.rows();
  Matrix sum = Matrix::Zero(size, size);
  for (const auto& [cell, block] : hoppings) sum += phase(kTwoPi * k.dot(cell.vec())) * block;
  return sum;
}

double central_onsite(const Hoppings& hoppings) {
  const auto home = hoppings.find({});
  if (home == hoppings.end()) return 0;
  RealVector terms = home->second.diagonal().real();
  const auto middle = terms.begin() + terms.size() / 2;
  std::nth_element(terms.begin(), middle, terms.end());
  return *middle;
}

Cell LatticeModel::range() const {
  Cell farthest;
  for (const auto& [cell, block] : hoppings) {
    farthest = {std::max(farthest.m, std::abs(cell.m)), std::max(farthest.n, std::abs(cell.n))};
  }
  return farthest;
}

bool LatticeModel::is_hermitian() const {
  constexpr double kRelativeRounding = 1e-14;  // some tens of machine epsilons
  double largest = 0;
  double defect = 0;
  for (const auto& [cell, block] : hoppings) {
    const auto back = hoppings.find(-cell);
    // On-site energies are measured from an arbitrary zero, and say nothing about the rounding of
    // the other terms.
    Matrix terms = block;
    if (scale.energies && cell == Cell{}) terms.diagonal().real().setZero();
    largest = std::max(largest, terms.norm());
    defect = std::max(
        defect, back == hoppings.end() ? block.norm() : (block - back->second.adjoint()).norm());
  }
  return defect <= kRelativeRounding * largest;
}

std::vector<Index> LatticeModel::terms() const {
  std::vector<Index> counts(orbitals(), 0);
  for (const auto& [cell, block] : hoppings) {
    for (Index p = 0; p < orbitals(); ++p)
      counts[p] += (block.row(p).array() != Complex(0)).count();
  }
  return counts;
}

Hoppings hopping_pattern(const Lattice& lattice, const std::vector<Vec2>& centres, double reach) {
  constexpr double kSlack = 1e-3;  // so that 1.414 reaches √2
  const Index size = std::ssize(centres);
  Hoppings pattern;
  for (Index m = 0; m < size; ++m) {
    for (Index n = 0; n < size; ++n) {
      for (const Cell cell : lattice.cells_near(centres[m] - centres[n], reach + kSlack)) {
        pattern.try_emplace(cell, Matrix::Zero(size, size)).first->second(m, n) = 1;
      }
    }
  }
  return pattern;
}

Hoppings hermitian_part(const Hoppings& hoppings) {
  Hoppings hermitian;
  for (const auto& [cell, block] : hoppings)
    hermitian[cell] = (block + hoppings.at(-cell).adjoint()) / 2;
  return hermitian;
}

}  // namespace gyrowave::model
