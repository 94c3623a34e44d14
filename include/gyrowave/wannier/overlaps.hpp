// The overlaps M(k, b) = ⟨u(k)|u(k + b)⟩ between neighbouring points of a mesh.
#pragma once

#include "gyrowave/zone/bloch_solver.hpp"

namespace gyrowave::wannier {

/// One of each pair ±b of the finite-difference stencil.
struct Neighbour {
  Cell step;
  Vec2 b;
  double weight = 0;  ///< for the pair together, so that Σ weight b bᵀ = 1
};

/// The shortest stencil of a lattice: two pairs if it is rectangular, else three.
std::vector<Neighbour> finite_difference_stencil(const Lattice& lattice, Index mesh_size);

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
