// Which plaquettes of a lattice model may hold more than their corners show.
#pragma once

#include "gyrowave/zone/refined_mesh.hpp"

namespace gyrowave::zone {

/// Collective: the mesh, subdivided along each reciprocal vector on which the states below a gap
/// turn quickly at most k, as in a magnetic supercell. Quartering the plaquettes would refine both
/// directions alike. `frequencies` has a column a mesh point.
Mesh mesh_for_states(const parallel::Communicator& comm, const BlochSolver& solver,
                     const Mesh& mesh, const Matrix& frequencies);

/// For one boundary between two bands. No plaquette is in more than one list.
struct Suspects {
  /// The states below the boundary differ much from one corner to the next.
  std::vector<Plaquette> turning;
  /// Hoppings that are too long for the plaquette to resolve are strong enough to close the gap.
  std::vector<Plaquette> aliased;
  /// The bands curve enough, for their distance, that they may cross inside. The closest first.
  std::vector<Plaquette> dipping;

  Index count() const { return std::ssize(turning) + std::ssize(aliased) + std::ssize(dipping); }
};

/// It refers to the mesh, whose solver must have hopping bounds.
class SuspectFinder {
 public:
  explicit SuspectFinder(RefinedMesh& mesh)
      : mesh_(mesh), bounds_(*mesh.solver().hopping_bounds()) {}

  /// Collective: sorts plaquettes of one size, for the boundary with `below` bands below it. Their
  /// corners, and those of the other quarters of the same plaquettes, must have been solved.
  Suspects among(const std::vector<Plaquette>& plaquettes, Index below);

  /// The corner at which the two bands are closest, and the distance of their eigenvalues there.
  std::pair<Cell, double> closest_corner(const Plaquette& plaquette, Index below) const;

 private:
  double distance(const Eigen::Map<const Vector>& frequencies, Index lower, Index upper) const;
  bool may_cross(const Plaquette& plaquette, Index below) const;

  RefinedMesh& mesh_;
  const HoppingBounds& bounds_;
  std::map<Link, Matrix> turns_;  // item b is Σ sin² of the angles by which the lowest b bands turn
};

}  // namespace gyrowave::zone
