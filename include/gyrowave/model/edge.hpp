// Walls in any lattice direction. Strips always run along a₁, so the model gets a new unit cell.
#pragma once

#include "gyrowave/model/lattice_model.hpp"
#include "gyrowave/wannier/functions.hpp"

namespace gyrowave::model {

/// The direction of a zigzag edge: a shortest vector of a hexagonal lattice, or the diagonal of a
/// square one. Throws InputError for any other lattice.
Cell zigzag_direction(const Lattice& lattice);
/// The direction of an armchair edge. Throws InputError unless the lattice is hexagonal.
Cell armchair_direction(const Lattice& lattice);

/// Another unit cell of the same crystal, whose a₁ is the lattice vector `direction`. The boundary
/// between its rows runs through the widest space between rods. Cartesian positions do not change:
/// the crystal is not rotated.
class EdgeFrame {
 public:
  /// Throws InputError unless the direction's two numbers are coprime.
  EdgeFrame(const Lattice& lattice, const std::vector<Vec2>& rods, Cell direction);

  const Lattice& lattice() const { return new_; }
  const std::vector<Vec2>& rods() const { return rods_; }

  /// The same model, with its orbitals and hoppings assigned to the new cells.
  LatticeModel convert(const LatticeModel& model) const;
  /// The Wannier functions of the original `model`, resampled along the new lattice vectors.
  wannier::Functions convert(const LatticeModel& model, const wannier::Functions& functions) const;

 private:
  /// The cell of the new lattice that a point lies in.
  Cell cell_of(const Vec2& r) const;

  Lattice old_;
  Lattice new_;
  Vec2 corner_;  // of the home cell, in fractions of the new vectors
  std::vector<Vec2> rods_;
};

}  // namespace gyrowave::model
