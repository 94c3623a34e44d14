// The equations of a high degree, solved with the factors of a low one.
#pragma once

#include "gyrowave/tiles/solver/direct_solver.hpp"

namespace gyrowave::tiles {

/// GMRES. Its preconditioner divides the high modes of each edge by their diagonal entries, since
/// they hardly reach beyond their own edge, and then solves for the low modes, which carry the
/// waves.
class TwoLevelSolver {
 public:
  /// Collective. It refers to both, which must have their values for this frequency.
  TwoLevelSolver(const parallel::Communicator& comm, EdgeOperator& equations, DirectSolver& coarse);
  TwoLevelSolver(const TwoLevelSolver&) = delete;
  TwoLevelSolver& operator=(const TwoLevelSolver&) = delete;

  /// Collective: removes nearly all the error of a solution, and leaves far less than the relative
  /// `tolerance`. Returns false if the iteration does not converge, and then changes nothing.
  bool improve(const Vector& right_side, Vector& solution, double tolerance);

 private:
  Vector preconditioned(const Vector& residual);

  parallel::Communicator comm_;
  EdgeOperator& equations_;
  DirectSolver& coarse_;
  Vector high_inverses_;
  parallel::Handle<Mat, MatDestroy> shell_;
  parallel::VecHandle residual_;
  parallel::VecHandle correction_;
  parallel::Handle<KSP, KSPDestroy> ksp_;
};

}  // namespace gyrowave::tiles
