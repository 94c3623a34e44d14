// The operator of a closed domain as a sparse Hermitian matrix, held whole on one rank.
#pragma once

#include "gyrowave/evolve/lattice/layout.hpp"

namespace gyrowave::evolve {

/// H = s N s on the free sites, with the disorder s of docs/conventions.md (7). Its eigenvalues are
/// the modes' ω², and an eigenvector v gives the amplitudes a = s v. The unknowns are numbered in
/// the order of for_each_site.
class SiteMatrix {
 public:
  struct Entry {
    Index column = 0;
    Complex value;
  };

  explicit SiteMatrix(const Layout& layout);

  Index size() const { return std::ssize(sites_); }
  const std::vector<Site>& sites() const { return sites_; }
  /// Each unknown's position, in cells along a₁ and a₂.
  const std::vector<Vec2>& positions() const { return positions_; }
  /// With short periodic domains a column may occur more than once; its values then add up.
  std::span<const Entry> row(Index i) const {
    return {entries_.data() + starts_[i], entries_.data() + starts_[i + 1]};
  }
  /// Gershgorin's bounds on the eigenvalues.
  Interval bounds() const { return bounds_; }
  /// The largest sum of the moduli in a row.
  double norm() const { return std::max(-bounds_.low, bounds_.high); }
  /// A bound on the rounding error of H v − λ v, for a unit vector v and |λ| up to norm().
  double rounding() const;
  double bytes() const;

  Vector multiply(const Eigen::Ref<const Vector>& x) const;
  Matrix dense() const;

 private:
  std::vector<Site> sites_;
  std::vector<Vec2> positions_;
  std::vector<Index> starts_{0};  // of each row in entries_
  std::vector<Entry> entries_;
  Interval bounds_;
  Index longest_row_ = 0;
};

}  // namespace gyrowave::evolve
