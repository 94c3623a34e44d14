// The factorisation of the equations on the edges.
#pragma once

#include "gyrowave/tiles/solver/blocks.hpp"
#include "gyrowave/tiles/solver/edge_operator.hpp"
#include "gyrowave/tiles/solver/sparse_lu.hpp"

namespace gyrowave::tiles {

/// Each rank eliminates the unknowns within its own tiles, and MUMPS factors those between the
/// ranks. Every method is collective.
class DirectSolver {
 public:
  /// It refers to the equations.
  DirectSolver(const parallel::Communicator& comm, EdgeOperator& equations);

  Index degree() const { return equations_.degree(); }
  /// Takes the equations' present values. Throws Error if they are singular.
  void factor();
  Vector solve(const Vector& right_side);

 private:
  parallel::Communicator comm_;
  EdgeOperator& equations_;
  Blocks blocks_;
  std::vector<Index> owned_;    // the place in the local vector of each unknown that this rank owns
  std::vector<Index> joining_;  // those of them that it shares with other ranks
  std::optional<SparseLu> joint_;  // none on one rank
};

}  // namespace gyrowave::tiles
