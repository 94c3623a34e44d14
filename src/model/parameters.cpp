#include "gyrowave/model/parameters.hpp"
#include <utility>

namespace gyrowave::model {

namespace {

/// The position of one hopping: its cell R, and its row and column in N(R).
using Place = std::tuple<Cell, Index, Index>;
using SparseHoppings = std::map<Place, Complex>;

/// The mean of one hopping's images under the symmetries and the adjoint.
SparseHoppings symmetrised(const Place& start, Complex value,
                           const std::vector<wannier::OrbitalOperation>& operations) {
  const auto& [cell, a, b] = start;
  value /= 2.0 * static_cast<double>(operations.size());
  SparseHoppings mean;
  for (const wannier::OrbitalOperation& g : operations) {
    const Cell moved = g.moved(cell) + g.shifts[b] - g.shifts[a];
    for (Index m = 0; m < g.mixing.rows(); ++m) {
      for (Index n = 0; n < g.mixing.rows(); ++n) {
        const double weight = g.mixing(m, a) * g.mixing(n, b);
        if (weight == 0) continue;
        const Complex image = weight * (g.reverses_time ? std::conj(value) : value);
        mean[{moved, m, n}] += image;
        mean[{-moved, n, m}] += std::conj(image);
      }
    }
  }
  return mean;
}

/// Symmetrises a unit hopping, real and then imaginary, at each place of the pattern, and
/// orthonormalises the results by Gram-Schmidt. One whose images leave the pattern is dropped.
///
/// Symmetrising is an orthogonal projection. So the overlap of a symmetrised hopping with a basis
/// vector is just that vector's entry at the hopping's place, and few vectors have one.
std::vector<SparseHoppings> symmetric_basis(const Hoppings& pattern,
                                            const wannier::OrbitalSymmetry& symmetry) {
  const std::vector<wannier::OrbitalOperation> operations = symmetry.operations();
  std::vector<SparseHoppings> basis;
  std::map<Place, std::vector<std::size_t>> vectors_at;  // the basis vectors with an entry there
  const auto allowed = [&](const SparseHoppings::value_type& entry) {
    const auto& [cell, a, b] = entry.first;
    return pattern.contains(cell) && pattern.at(cell)(a, b) != 0.0;
  };
  const auto is_cancelled = [](const SparseHoppings::value_type& entry) {
    constexpr double kRounding = 1e-10;  // smaller entries are what rounding leaves of a zero
    return std::abs(entry.second) < kRounding;
  };
  const auto add = [&](const Place& place, Complex unit) {
    SparseHoppings fresh = symmetrised(place, unit, operations);
    if (!std::ranges::all_of(fresh, allowed)) return;
    for (const std::size_t j : vectors_at[place]) {
      const double overlap = (std::conj(unit) * basis[j].at(place)).real();
      for (const auto& [other, value] : basis[j]) fresh[other] -= overlap * value;
    }
    std::erase_if(fresh, is_cancelled);
    if (fresh.empty()) return;
    double norm = 0;
    for (const auto& [other, value] : fresh) norm += std::norm(value);
    for (auto& [other, value] : fresh) {
      value /= std::sqrt(norm);
      vectors_at[other].push_back(basis.size());
    }
    basis.push_back(std::move(fresh));
  };
  for (const auto& [cell, block] : pattern) {
    for (Index i = 0; i < block.size(); ++i) {
      for (const Complex unit : {Complex(1), kI})
        add({cell, i % block.rows(), i / block.rows()}, unit);
    }
  }
  return basis;
}

}  // namespace

Parameters::Parameters(const Hoppings& pattern, const wannier::OrbitalSymmetry& symmetry)
    : orbitals_(symmetry.mixing.rows()) {
  for (const auto& [cell, block] : pattern) cells_.push_back(cell);
  for (const SparseHoppings& vector : symmetric_basis(pattern, symmetry)) {
    basis_.emplace_back();
    for (const auto& [place, value] : vector) {
      const auto& [cell, row, column] = place;
      basis_.back().push_back(
          {std::ranges::lower_bound(cells_, cell) - cells_.begin(), row, column, value});
    }
  }
}

Hoppings Parameters::hoppings(const RealVector& x) const {
  Hoppings sum;
  for (const Cell cell : cells_) sum[cell] = Matrix::Zero(orbitals_, orbitals_);
  for (Index j = 0; j < size(); ++j) {
    for (const Entry& e : basis_[j]) sum.at(cells_[e.cell])(e.row, e.column) += x[j] * e.value;
  }
  return hermitian_part(sum);
}

Vector Parameters::phases(const Vec2& k) const {
  Vector result(std::ssize(cells_));
  for (Index i = 0; i < result.size(); ++i) result[i] = phase(kTwoPi * k.dot(cells_[i].vec()));
  return result;
}

Vector Parameters::derivatives(const Vector& phases, const Vector& left,
                               const Vector& right) const {
  const Matrix outer = left.conjugate() * right.transpose();
  Vector result(size());
  for (Index j = 0; j < size(); ++j) {
    Complex sum = 0;
    for (const Entry& e : basis_[j]) sum += e.value * phases[e.cell] * outer(e.row, e.column);
    result[j] = sum;
  }
  return result;
}

}  // namespace gyrowave::model
