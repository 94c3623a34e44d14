// How the crystal's symmetries act on a set of orbitals.
#pragma once

#include "gyrowave/crystal/space_group.hpp"
#include "gyrowave/crystal/symmetry.hpp"
#include "gyrowave/wannier/trial.hpp"

namespace gyrowave::wannier {

/// One symmetry. It takes orbital n of the cell R to Σₘ mixing(m, n) × orbital m of the cell
/// moved(R) + shifts[n], and with `reverses_time` it conjugates the amplitudes.
struct OrbitalOperation {
  Mat2 on_cells = Mat2::Identity();  ///< its matrix, in fractions of the lattice vectors
  RealMatrix mixing;
  std::vector<Cell> shifts;
  bool reverses_time = false;

  Cell moved(Cell cell) const { return Cell::nearest(on_cells * cell.vec()); }
  /// Where it takes a point of a mesh; empty if that is no point of the mesh.
  std::optional<Index> moved(const zone::Mesh& mesh, Index point) const;
};

/// The symmetries that map a set of orbitals onto itself. The first four members describe the
/// highest rotation among them, as those of an OrbitalOperation do.
struct OrbitalSymmetry {
  int order = 1;
  Mat2 on_cells = Mat2::Identity();
  RealMatrix mixing;
  std::vector<Cell> shifts;
  std::vector<OrbitalOperation> group = {};  ///< if it is empty, the rotation is all there is

  /// The trivial symmetry of so many orbitals.
  static OrbitalSymmetry none(Index orbitals);

  Cell turned(Cell cell) const { return Cell::nearest(on_cells * cell.vec()); }
  /// Where the rotation takes a point of a mesh through Γ.
  Index turned(const zone::Mesh& mesh, Index point) const;

  /// Every symmetry, the identity too.
  std::vector<OrbitalOperation> operations() const;
  /// One of each set of mesh points that the symmetries relate.
  std::vector<Index> irreducible_points(const zone::Mesh& mesh) const;
  /// Averages matrices between the orbitals' Bloch sums, one a mesh point, over the symmetries
  /// that the mesh has.
  void symmetrise(const zone::Mesh& mesh, std::vector<Matrix>& matrices) const;
};

/// Those of the crystal's symmetries that map the trials into each other.
OrbitalSymmetry symmetry_of(const crystal::Crystal& crystal, const std::vector<Trial>& trials);

}  // namespace gyrowave::wannier
