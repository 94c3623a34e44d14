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

/// (N + N†)/2, which is exactly Hermitian. With each cell R, `hoppings` must also have −R.
Hoppings hermitian_part(const Hoppings& hoppings);

/// The median of the on-site terms' real parts. Subtracting it makes a calculation independent of
/// where the model has its zero of energy.
double central_onsite(const Hoppings& hoppings);

/// Near a metal wall N becomes S† N S, where S mixes the orbitals within each cell. That keeps N
/// Hermitian and semidefinite, in a domain of any size and shape.
struct WallScalings {
  /// S for each row of cells. Item 0 is for the row just beyond the last row of rods, and the
  /// others follow inwards.
  std::vector<Matrix> bottom;
  std::vector<Matrix> top;
  double highest = 0;  ///< an upper bound on ω² of a strip with these walls

  /// The number of rows that have an S at each wall; 0 if the walls are not calibrated.
  Index depth() const { return std::ssize(top); }
  static auto members(auto& self) { return std::tie(self.bottom, self.top, self.highest); }
};

/// A tight-binding model. The eigenvalues of its N(k) are ω², or energies if `scale` says so.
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
  /// The largest |m| and |n| among the cells R = (m, n) of the hoppings.
  Cell range() const;
  /// Whether N(−R) = N(R)† to rounding.
  bool is_hermitian() const;
  /// For each orbital, the number of non-zero hoppings in its equation of motion.
  std::vector<Index> terms() const;
};

/// Which hoppings a model may have: the entry is 1 where two orbitals are at most `reach` apart (in
/// a), and 0 elsewhere. Cells whose entries would all be 0 are left out.
Hoppings hopping_pattern(const Lattice& lattice, const std::vector<Vec2>& centres, double reach);

}  // namespace gyrowave::model
