#include "gyrowave/tiles/cell/cell_problem.hpp"

#include "gyrowave/core/error.hpp"
#include "gyrowave/core/random.hpp"
#include "gyrowave/crystal/dispersion.hpp"
#include "gyrowave/tiles/cell/self_consistent.hpp"
#include "gyrowave/tiles/elements/growing_basis.hpp"

namespace gyrowave::tiles {
namespace {

Matrix bloch_sum(const std::map<Cell, Matrix>& blocks, const Vec2& k) {
  Matrix sum = blocks.at({});
  for (const auto& [cell, block] : blocks) {
    if (cell != Cell{}) sum += phase(kTwoPi * k.dot(cell.vec())) * block;
  }
  return sum;
}

}  // namespace

CellProblem::CellProblem(const crystal::Crystal& crystal, crystal::Medium medium,
                         const DispersiveRange& range, double highest, double tolerance,
                         Index degree)
    : basis_(crystal, medium, range, highest, tolerance, degree),
      terms_(basis_, range, tolerance / 30),
      links_(basis_.cell().links(basis_.on_outline())),
      size_(basis_.cell().distinct_unknowns(degree)),
      shift_(to_eigenvalue(highest)) {
  while (std::ssize(links_) < basis_.size()) links_.push_back({size_++, {}, 1});
  stiffness_ = blocks_of([&](int body, const Vec2& r) {
    const Coefficients at = terms_.at_top(body, r);
    return Coefficients{at.nu, at.eta, 0, 0};
  });
  mass_ = blocks_of([&](int body, const Vec2& r) {
    return Coefficients{0, 0, -terms_.at_top(body, r).weight, 0};
  });
  for (Index t = 0; t < terms_.count(); ++t)
    of_terms_.push_back(
        blocks_of([&](int body, const Vec2& r) { return terms_.term(t, body, r); }));

  is_positive_ = medium != crystal::Medium::kMagnetized ||
                 (crystal::has_positive_stiffness(crystal::frozen_at(crystal, range.extent.low)) &&
                  crystal::has_positive_stiffness(crystal::frozen_at(crystal, range.extent.high)));
  if (is_positive_) return;
  // The negative eigenvalues belong to short waves in the rods, and hardly depend on k.
  const std::array<Vec2, 4> points{{{0.07, 0.13}, {0.5, 0}, {0, 0.5}, {0.5, 0.5}}};
  const double highest_level = shift_;
  for (const Vec2& k : points) {
    const double lowest = eigenvalues_hermitian(
        Cholesky(bloch_sum(mass_, k)).reduced(bloch_sum(stiffness_, k)), 1)[0];
    shift_ = std::max(shift_, 4 * highest_level - 2 * lowest);
  }
  negative_ = size_;
  for (const Vec2& k : points) {
    const Cholesky positive(bloch_sum(stiffness_, k) + shift_ * bloch_sum(mass_, k));
    negative_ = std::min(
        negative_,
        (eigenvalues_hermitian(positive.reduced(static_stiffness(k))).array() < 0).count());
  }
}

CellProblem::Blocks CellProblem::blocks_of(const Elements::CoefficientsAt& coefficients) const {
  const Matrix form = basis_.form(coefficients);
  Blocks blocks;
  for (Index j = 0; j < form.cols(); ++j) {
    for (Index i = 0; i < form.rows(); ++i) {
      Matrix& block = blocks[links_[j].cell - links_[i].cell];
      if (block.size() == 0) block.setZero(size_, size_);
      block(links_[i].unknown, links_[j].unknown) += links_[i].sign * links_[j].sign * form(i, j);
    }
  }
  return blocks;
}

Matrix CellProblem::static_stiffness(const Vec2& k) const {
  Matrix sum = bloch_sum(stiffness_, k);
  for (Index t = 0; t < terms_.count(); ++t)
    sum += terms_.factors(0)[t] * bloch_sum(of_terms_[t], k);
  return sum;
}

HermitianEigen CellProblem::solve(const Vec2& k, Index count, bool with_vectors) const {
  count = std::min(count, size_ - negative_);
  const InvertedPencil pencil(bloch_sum(stiffness_, k), bloch_sum(mass_, k), shift_);
  HermitianEigen found;
  if (terms_.count() > 0) {
    std::vector<Matrix> reduced;
    reduced.reserve(of_terms_.size());
    for (const Blocks& term : of_terms_)
      reduced.push_back(pencil.cholesky.reduced(bloch_sum(term, k)));
    found = self_consistent_modes(pencil, std::move(reduced), terms_, negative_, count);
  } else {
    const Index all = negative_ + count;
    found = with_vectors
                ? eigh(-pencil.matrix, all)
                : HermitianEigen{eigenvalues_hermitian(-pencil.matrix, all), Matrix(0, all)};
    const RealVector levels = pencil.eigenvalues(-found.values);
    const double rounding = 1e-10 * shift_;
    if (levels[negative_] < -rounding || (negative_ > 0 && levels[negative_ - 1] > rounding))
      throw Error(
          "a band falls to zero frequency away from Γ, and so the bands have no numbers. That is "
          "an "
          "artefact of holding μ and κ fixed with μ² < κ²; make the ferrite dispersive, and give "
          "bands.window");
    found = {levels.tail(count), found.vectors.rightCols(count)};
  }
  // The uniform field at Γ is at zero but for rounding, which a square root would make visible.
  for (double& level : found.values) level = level < 1e-12 * shift_ ? 0 : level;
  return {found.values,
          with_vectors ? Matrix(pencil.cholesky.inverse.adjoint() * found.vectors) : Matrix()};
}

HermitianEigen CellProblem::modes(const Vec2& k, Index count, bool with_vectors) const {
  HermitianEigen found = solve(k, count, with_vectors);
  if (!with_vectors) return found;
  const Matrix unknowns =
      combinations_.size() > 0 ? Matrix(combinations_ * found.vectors) : found.vectors;
  found.vectors.resize(std::ssize(links_), unknowns.cols());
  for (Index i = 0; i < found.vectors.rows(); ++i) {
    const UnitCell::Link& link = links_[i];
    found.vectors.row(i) =
        link.sign * phase(kTwoPi * k.dot(link.cell.vec())) * unknowns.row(link.unknown);
  }
  return found;
}

void CellProblem::compress(const Lattice& lattice, Index count, double tolerance) {
  // One band more covers the k at which it crosses the last.
  constexpr Index kSpareBands = 1;
  constexpr int kIdlePoints = 6;  // it ends when so many k in a row add nothing
  // Combinations of an indefinite K could have eigenvalues that the whole has not.
  if (!is_positive_) return;
  Matrix energy = stiffness_.at({}) + shift_ * mass_.at({});
  for (Index t = 0; t < terms_.count(); ++t) energy += terms_.factors(0)[t] * of_terms_[t].at({});
  GrowingBasis kept;
  const auto add_modes = [&](const Vec2& k, Index bands) {
    HermitianEigen found = solve(k, bands, true);
    // Scaled like this, the energy of what is left out is the relative error of ω².
    const RealVector masses =
        Matrix(found.vectors.adjoint() * Matrix(bloch_sum(mass_, k) * found.vectors))
            .diagonal()
            .real();
    found.vectors *= found.values.cwiseMax(1e-4 * shift_)
                         .cwiseProduct(masses)
                         .cwiseSqrt()
                         .cwiseInverse()
                         .asDiagonal();
    return kept.add(found.vectors, energy * found.vectors, tolerance);
  };
  // The uniform field comes first, so it stays exact. The long waves beside it follow.
  add_modes(Vec2::Zero(), 1);
  for (const Vec2& k : {Vec2(0.01, 0), Vec2(0, 0.01)}) add_modes(k, 1);
  const std::vector<Vec2> corners = lattice.zone_corners();
  for (std::size_t i = 0; i < corners.size(); ++i) {
    add_modes(corners[i], count + kSpareBands);
    add_modes((corners[i] + corners[(i + 1) % corners.size()]) / 2, count + kSpareBands);
  }
  add_modes(Vec2::Zero(), count + kSpareBands);
  for (Index i = 0, idle = 0; idle < kIdlePoints; ++i) {
    const Vec2 k = lattice.fold({hashed_uniform({i, 0}), hashed_uniform({i, 1})});
    idle = add_modes(k, count + kSpareBands) ? 0 : idle + 1;
  }
  combinations_ = std::move(kept.vectors);
  size_ = combinations_.cols();
  const auto project = [&](Blocks& blocks) {
    for (auto& [cell, block] : blocks)
      block = combinations_.adjoint() * Matrix(block * combinations_);
  };
  project(stiffness_);
  project(mass_);
  std::ranges::for_each(of_terms_, project);
}

}  // namespace gyrowave::tiles
