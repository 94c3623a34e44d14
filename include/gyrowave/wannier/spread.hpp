// The spread functional in the paper's form, docs/conventions.md (4), and its gradient.
#pragma once

#include "gyrowave/wannier/overlaps.hpp"

namespace gyrowave::wannier {

struct Moments {
  std::vector<Vec2> centres;
  std::vector<double> spreads;

  double total() const;
};

/// The branch of each Im ln M is the one nearest to what a function at its guide would have.
Moments moments(const Overlaps& overlaps, const std::vector<Vec2>& guides);

/// The anti-Hermitian G(k) with dΩ = Σ Re tr(G† W), when u(k) becomes u(k) exp W(k).
std::vector<Matrix> spread_gradient(const Overlaps& overlaps, const std::vector<Vec2>& guides,
                                    const Moments& current);

}  // namespace gyrowave::wannier
