// How the crystal's symmetries act on a set of orbitals.
#pragma once

#include "gyrowave/crystal/space_group.hpp"
#include "gyrowave/crystal/symmetry.hpp"
#include "gyrowave/wannier/trial.hpp"

namespace gyrowave::wannier {

/// One symmetry operation. It takes orbital n of the cell R to Σₘ mixing(m, n) × orbital m of the
/// cell moved(R) + shifts[n]. With `reverses_time` it also conjugates the amplitudes.
struct OrbitalOperation {
  Mat2 on_cells = Mat2::Identity();  ///< its rotation or mirror, in lattice coordinates
  RealMatrix mixing;
  std::vector<Cell> shifts;
  bool reverses_time = false;

  Cell moved(Cell cell) const { return Cell::nearest(on_cells * cell.vec()); }
  /// The index of the image of a mesh point; empty if the image is not on the mesh.
  std::optional<Index> moved(const zone::Mesh& mesh, Index point) const;
};

/// The symmetries that map a set of orbitals onto itself. The first four members describe the
/// rotation of the highest order among them, by 2π/order; see OrbitalOperation for their meaning.
struct OrbitalSymmetry {
  int order = 1;
  Mat2 on_cells = Mat2::Identity();
  RealMatrix mixing;
  std::vector<Cell> shifts;
  std::vector<OrbitalOperation> group = {};  ///< all of them; if empty, the rotation's powers

  /// The identity alone, for this number of orbitals.
  static OrbitalSymmetry none(Index orbitals);

  /// The image of a cell under the rotation.
  Cell turned(Cell cell) const { return Cell::nearest(on_cells * cell.vec()); }
  /// The image of a mesh point under the rotation. The mesh must include Γ.
  Index turned(const zone::Mesh& mesh, Index point) const;

  /// Every symmetry operation, including the identity.
  std::vector<OrbitalOperation> operations() const;
  /// The irreducible k-points: one from each set of mesh points that the symmetries relate.
  std::vector<Index> irreducible_points(const zone::Mesh& mesh) const;
  /// Makes an operator symmetric by averaging it over the operations that map the mesh onto itself.
  /// `matrices` holds it at each mesh point, in the basis of the orbitals' Bloch sums.
  void symmetrise(const zone::Mesh& mesh, std::vector<Matrix>& matrices) const;
};

/// Those of the crystal's symmetries that map the trials into each other.
OrbitalSymmetry symmetry_of(const crystal::Crystal& crystal, const std::vector<Trial>& trials);

}  // namespace gyrowave::wannier
