#include "gyrowave/evolve/modal/site_matrix.hpp"

#include <limits>

namespace gyrowave::evolve {

SiteMatrix::SiteMatrix(const Layout& layout) {
  constexpr Index kHeld = -1;
  const model::LatticeModel& model = layout.model();
  const Rectangle cells = layout.cells();
  std::vector<Index> numbers(cells.cells() * model.orbitals(), kHeld);
  const auto number = Amplitudes<Index>::packed(numbers.data(), cells, model.orbitals());
  std::vector<double> disorder;
  for_each_site(cells, model.orbitals(), [&](Site site) {
    if (!layout.is_free(site)) return;
    number(site.cell, site.orbital) = size();
    sites_.push_back(site);
    positions_.emplace_back(site.cell.vec() + model.lattice.fraction(model.centres[site.orbital]));
    disorder.push_back(std::sqrt(layout.stiffness(site)));
  });

  std::map<Index, model::Hoppings> at_walls;
  for (const Index n : layout.scaled_rows()) at_walls[n] = layout.hoppings_from(n);
  entries_.reserve(size() * std::ranges::max(model.terms()));
  for (Index i = 0; i < size(); ++i) {
    const Site site = sites_[i];
    const auto own = at_walls.find(site.cell.n);
    double diagonal = 0;
    double radius = 0;
    for (const auto& [hop, block] : own == at_walls.end() ? model.hoppings : own->second) {
      const Cell other = layout.home(site.cell + hop);
      for (Index q = 0; q < model.orbitals() && cells.contains(other); ++q) {
        const Index j = number(other, q);
        if (j == kHeld || block(site.orbital, q) == 0.0) continue;
        const Complex value = disorder[i] * disorder[j] * block(site.orbital, q);
        entries_.push_back({j, value});
        if (hop == Cell{} && j == i) {
          diagonal = value.real();
        } else {
          radius += std::abs(value);
        }
      }
    }
    longest_row_ = std::max(longest_row_, std::ssize(entries_) - starts_.back());
    starts_.push_back(std::ssize(entries_));
    if (i == 0) bounds_ = {diagonal, diagonal};
    bounds_ = {std::min(bounds_.low, diagonal - radius), std::max(bounds_.high, diagonal + radius)};
  }
}

double SiteMatrix::rounding() const {
  // A complex sum of n products errs by less than (n + 2) ε times the sum of their moduli. The
  // other roundings are those of the factors s and of λ v.
  constexpr Index kOtherRoundings = 8;
  return static_cast<double>(longest_row_ + kOtherRoundings) *
         std::numeric_limits<double>::epsilon() * norm();
}

double SiteMatrix::bytes() const {
  return static_cast<double>(entries_.size() * sizeof(Entry) +
                             sites_.size() * (sizeof(Site) + sizeof(Vec2) + sizeof(Index)));
}

Vector SiteMatrix::multiply(const Eigen::Ref<const Vector>& x) const {
  Vector product(size());
  for (Index i = 0; i < size(); ++i) {
    Complex sum = 0;
    for (const auto& [j, value] : row(i)) sum += value * x[j];
    product[i] = sum;
  }
  return product;
}

Matrix SiteMatrix::dense() const {
  Matrix all = Matrix::Zero(size(), size());
  for (Index i = 0; i < size(); ++i) {
    for (const auto& [j, value] : row(i)) all(i, j) += value;
  }
  return all;
}

}  // namespace gyrowave::evolve
