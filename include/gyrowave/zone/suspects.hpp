// Finds the plaquettes that are too coarse for a lattice model: those inside which two bands may
// touch, or the Berry curvature may peak, unseen from the corners.
#pragma once

#include "gyrowave/zone/refined_mesh.hpp"

namespace gyrowave::zone {

/// Collective: the mesh, subdivided along one reciprocal vector if the states below a gap change
/// much faster along it than along the other, as in a magnetic supercell. Quartering the plaquettes
/// would waste points on the other direction. `frequencies` has a column per mesh point.
Mesh mesh_for_states(const parallel::Communicator& comm, const BlochSolver& solver,
                     const Mesh& mesh, const Matrix& frequencies);

/// The plaquettes to quarter for one pair of neighbouring bands, sorted by the reason. No plaquette
/// is in more than one list.
struct Suspects {
  /// The subspace of the bands up to the lower one changes much from one corner to the next.
  std::vector<Plaquette> fast_changing;
  /// Hoppings that are too long for the plaquette to resolve are strong enough to close the gap.
  std::vector<Plaquette> aliased;
  /// The two bands are so close and so curved that they may cross inside. The closest come first.
  std::vector<Plaquette> near_crossing;

  Index count() const {
    return std::ssize(fast_changing) + std::ssize(aliased) + std::ssize(near_crossing);
  }
};

/// Tests plaquettes of a mesh. The mesh must outlive it, and its solver must have hopping bounds.
class SuspectFinder {
 public:
  explicit SuspectFinder(RefinedMesh& mesh)
      : mesh_(mesh), bounds_(*mesh.solver().hopping_bounds()) {}

  /// Collective: the suspects for band `below`, counted from 1, and the next. The plaquettes must
  /// be of one size. Their corners must have been solved, and so must those of their siblings, the
  /// other quarters of the same larger plaquette.
  Suspects among(const std::vector<Plaquette>& plaquettes, Index below);

  /// The corner at which the two bands are closest, and the distance of their eigenvalues there.
  std::pair<Cell, double> closest_corner(const Plaquette& plaquette, Index below) const;

 private:
  /// Collective: adds the sides of these plaquettes to subspace_changes_.
  void measure_sides(const std::vector<Plaquette>& plaquettes);
  /// The real part of the difference between the eigenvalues of two bands, counted from 0.
  double distance(const Eigen::Map<const Vector>& frequencies, Index lower, Index upper) const;
  bool may_cross(const Plaquette& plaquette, Index below) const;

  RefinedMesh& mesh_;
  const HoppingBounds& bounds_;
  // For each link, entry b is how much the subspace of the lowest b bands changes along it.
  std::map<Link, Matrix> subspace_changes_;
};

}  // namespace gyrowave::zone
