// Walls in another direction than a₁.
#pragma once

#include "gyrowave/model/lattice_model.hpp"
#include "gyrowave/wannier/functions.hpp"

namespace gyrowave::model {

/// The direction of a zigzag edge: a shortest vector of a hexagonal lattice, or the diagonal of a
/// square one. Both throw InputError for a lattice that has no such edge.
Cell zigzag_direction(const Lattice& lattice);
/// The direction of an armchair edge of a hexagonal lattice.
Cell armchair_direction(const Lattice& lattice);

/// Another cell of the same crystal, whose a₁ lies along a wall. Its rows of rods end at the widest
/// space between rods. Positions stay as they are.
class EdgeFrame {
 public:
  /// Throws InputError unless the direction's two numbers are coprime.
  EdgeFrame(const Lattice& lattice, const std::vector<Vec2>& rods, Cell direction);

  const Lattice& lattice() const { return new_; }
  const std::vector<Vec2>& rods() const { return rods_; }

  LatticeModel convert(const LatticeModel& model) const;
  /// The functions of `model`, for the converted model.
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
