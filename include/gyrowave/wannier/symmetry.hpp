// How the crystal's rotation acts on a set of orbitals.
#pragma once

#include "gyrowave/crystal/symmetry.hpp"
#include "gyrowave/wannier/trial.hpp"

namespace gyrowave::wannier {

/// The rotation takes orbital n of the cell R to Σₘ mixing(m, n) × orbital m of the cell
/// turned(R) + shifts[n].
struct OrbitalSymmetry {
  int order = 1;
  Mat2 on_cells = Mat2::Identity();  ///< the rotation in fractions of the lattice vectors
  RealMatrix mixing;
  std::vector<Cell> shifts;

  /// The trivial symmetry of so many orbitals.
  static OrbitalSymmetry none(Index orbitals);

  Cell turned(Cell cell) const { return Cell::nearest(on_cells * cell.vec()); }
  /// Where the rotation takes a point of a mesh through Γ.
  Index turned(const zone::Mesh& mesh, Index point) const;
  /// Averages matrices between the orbitals' Bloch sums, one a mesh point, over the rotations.
  void symmetrise(const zone::Mesh& mesh, std::vector<Matrix>& matrices) const;
};

/// The trivial symmetry if the rotation does not map the trials into each other.
OrbitalSymmetry symmetry_of(const crystal::Crystal& crystal, const std::vector<Trial>& trials);

}  // namespace gyrowave::wannier
