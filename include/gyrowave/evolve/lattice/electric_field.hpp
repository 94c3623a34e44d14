// The electric field E(r) = Σ a w(r − R), rebuilt from the Wannier functions.
#pragma once

#include "gyrowave/evolve/lattice/domain.hpp"
#include "gyrowave/wannier/functions.hpp"

namespace gyrowave::evolve {

/// Collective: the field in these cells of the tile, on a grid of samples × samples points in each
/// cell, at the lattice coordinates i/samples − ½. The result's row index runs along a₁, and its
/// column index along a₂. `samples` must divide Functions::kSamples.
Matrix electric_field(const Domain& domain, const wannier::Functions& functions, const ConstView& a,
                      const Rectangle& cells, Index samples);

/// A linear functional of the amplitudes, Σ weight × a. Each rank holds the terms of its own sites,
/// so the value is the sum over the ranks.
struct Functional {
  std::vector<std::pair<Site, Complex>> terms;

  /// Adds a term, if its site is on this rank.
  void add(const Domain& domain, Site site, Complex weight);
  Complex operator()(const ConstView& a) const;
};

/// The electric field at a point.
Functional field_at(const Domain& domain, const wannier::Functions& functions, const Vec2& point);

}  // namespace gyrowave::evolve
