// The lattice model: orbital centres and hoppings. Strips and evolution need nothing else.
#pragma once

#include <map>
#include <optional>

#include "gyrowave/core/lattice.hpp"
#include "gyrowave/core/scale.hpp"

namespace gyrowave::model {

/// N(R), with N(R)ₘₙ = ⟨m, 0|N|n, R⟩.
using Hoppings = std::map<Cell, Matrix>;

/// Σ exp(ik·R) N(R), with k in fractions of the reciprocal vectors.
Matrix bloch_matrix(const Hoppings& hoppings, const Vec2& k);

/// (N + N†)/2, Hermitian to the last bit. Every cell must appear with its opposite.
Hoppings hermitian_part(const Hoppings& hoppings);

/// The median of the real on-site terms. It is subtracted wherever the zero of energy must not
/// matter.
double central_onsite(const Hoppings& hoppings);

/// Near a metal wall N becomes S† N S, where S mixes the orbitals within each cell. That keeps N
/// Hermitian and semidefinite, in a domain of any size and shape.
struct WallScalings {
  /// S of each row, inwards from the one beyond the last row of rods.
  std::vector<Matrix> bottom;
  std::vector<Matrix> top;
  double highest = 0;  ///< a bound on ω² at the walls

  Index depth() const { return std::ssize(top); }
  static auto members(auto& self) { return std::tie(self.bottom, self.top, self.highest); }
};

struct LatticeModel {
  Lattice lattice;
  std::vector<Vec2> centres;  ///< of the home cell's orbitals
  std::vector<Vec2> rods;     ///< the home cell's rods, from which walls are measured
  Hoppings hoppings;
  Scale scale = {};
  WallScalings walls = {};
  /// For an imported model, the widest gap that the rounding of its file's digits could open
  /// between bands that touch. It is empty for the model of a crystal.
  std::optional<double> rounding = {};

  Index orbitals() const { return std::ssize(centres); }
  Vec2 position(Cell cell, Index orbital) const {
    return lattice.position(cell) + centres[orbital];
  }
  /// The farthest hop, in columns and in rows.
  Cell range() const;
  /// Whether N(−R) = N(R)† to rounding.
  bool is_hermitian() const;
  /// How many hoppings each orbital's equation has.
  std::vector<Index> terms() const;
};

/// 1 where two orbitals are at most `reach` apart, else 0; only cells with a 1 appear.
Hoppings hopping_pattern(const Lattice& lattice, const std::vector<Vec2>& centres, double reach);

}  // namespace gyrowave::model
