// The Bloch states on a mesh. Each rank keeps those that it solved, and fetches others as it needs
// them.
#pragma once

#include <map>
#include <set>
#include "gyrowave/zone/bloch_solver.hpp"

namespace gyrowave::zone {

class MeshStates {
 public:
  /// Collective.
  MeshStates(const parallel::Communicator& comm, const BlochSolver& solver, const Mesh& mesh,
             const std::function<void(double)>& progress = {});

  const parallel::Communicator& comm() const { return comm_; }
  const Mesh& mesh() const { return mesh_; }
  /// A row a band, and a column a point of the whole mesh.
  const Matrix& frequencies() const { return frequencies_; }

  /// The states at a point if this rank solved it, else null.
  const BlochStates* own(Index point) const;
  /// Collective: the states at these points, which may differ from rank to rank.
  std::map<Index, BlochStates> fetch(const std::set<Index>& points) const;

 private:
  parallel::Communicator comm_;
  Mesh mesh_;
  Matrix frequencies_;
  std::map<Index, BlochStates> solved_;
};

}  // namespace gyrowave::zone
