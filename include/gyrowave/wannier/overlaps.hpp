// The overlaps M(k, b) = ⟨u(k)|u(k + b)⟩ between neighbouring points of a mesh.
#pragma once

#include "gyrowave/zone/bloch_solver.hpp"

namespace gyrowave::wannier {

/// A vector b from a mesh point to a neighbour, for finite differences in k. It stands for −b too.
struct Neighbour {
  Cell step;          ///< b in steps of the mesh
  Vec2 b;             ///< Cartesian, in 1/a
  double weight = 0;  ///< for the pair together, so that Σ weight b bᵀ = 1
};

/// The nearest neighbours that give a gradient in k: two pairs ±b on a rectangular lattice, and
/// three on any other.
std::vector<Neighbour> finite_difference_stencil(const Lattice& lattice, Index mesh_size);

/// M(k, b) for every mesh point and neighbour. The centres and spreads follow from these alone.
struct Overlaps {
  zone::Mesh mesh;
  std::vector<Neighbour> neighbours;
  std::vector<Matrix> matrices;  ///< by mesh point, then by neighbour

  /// Whether the spread has the paper's −ln |M|², or Wannier90's 1 − |M|².
  bool logarithmic = true;

  const Matrix& at(Index point, std::size_t neighbour) const {
    return matrices[point * neighbours.size() + neighbour];
  }
  /// The overlaps of the states u(k) mixing[k].
  Overlaps mixed(const std::vector<Matrix>& mixing) const;
};

/// Collective: the k-points are shared out over the ranks, and every rank gets all the overlaps.
Overlaps compute_overlaps(const parallel::Communicator& comm, const zone::BlochSolver& solver,
                          const zone::Mesh& mesh, const std::vector<zone::BlochStates>& states);

}  // namespace gyrowave::wannier
