// The spread functional in the paper's form, docs/conventions.md (4), and its gradient.
#pragma once

#include "gyrowave/wannier/overlaps.hpp"

namespace gyrowave::wannier {

/// The centre ⟨r⟩ and the spread ⟨r²⟩ − |⟨r⟩|² of each Wannier function, in a and a².
struct Moments {
  std::vector<Vec2> centres;
  std::vector<double> spreads;

  double total() const;
};

/// `guides` are rough centres of the functions (Wannier90's guiding centres). They fix the branch
/// of each Im ln M: the one nearest to −b·guide is taken.
Moments moments(const Overlaps& overlaps, const std::vector<Vec2>& guides);

/// The gradient of the total spread Ω with respect to the gauge: the anti-Hermitian G(k) for which
/// dΩ = Σₖ Re tr(G† W) when u(k) becomes u(k) exp W(k). `current` are the moments of
/// `overlaps`.
std::vector<Matrix> spread_gradient(const Overlaps& overlaps, const std::vector<Vec2>& guides,
                                    const Moments& current);

}  // namespace gyrowave::wannier
