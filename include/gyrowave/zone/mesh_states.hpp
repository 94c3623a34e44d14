// The Bloch states on a mesh. Each rank keeps those that it solved, and fetches others as it needs
// them.
#pragma once

#include <map>
#include <set>
#include "gyrowave/zone/bloch_solver.hpp"

namespace gyrowave::zone {

class MeshStates {
 public:
  /// Collective: solves every point of the mesh. `progress` is called with the share that is done.
  MeshStates(const parallel::Communicator& comm, const BlochSolver& solver, const Mesh& mesh,
             const std::function<void(double)>& progress = {});

  const parallel::Communicator& comm() const { return comm_; }
  const Mesh& mesh() const { return mesh_; }
  /// A row per band and a column per mesh point. Every rank has all of them.
  const Matrix& frequencies() const { return frequencies_; }

  /// The states at a point if this rank solved it, else null.
  const BlochStates* own(Index point) const;
  /// Collective: the states at these points. Each rank may ask for different ones.
  std::map<Index, BlochStates> fetch(const std::set<Index>& points) const;

 private:
  parallel::Communicator comm_;
  Mesh mesh_;
  Matrix frequencies_;
  std::map<Index, BlochStates> solved_;
};

}  // namespace gyrowave::zone
