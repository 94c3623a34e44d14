// The sparse factorisation of the equations on the edges, by MUMPS.
#pragma once

#include <petscksp.h>

#include "gyrowave/tiles/edge_operator.hpp"

namespace gyrowave::tiles {

/// Whether several ranks can share one factorisation. A PETSc without MUMPS has only its own, on
/// one rank.
bool can_share_factorisation();

/// Every method is collective. PETSc's options apply with the prefix steady_.
class DirectSolver {
 public:
  /// The unknowns are ordered once, for all the operators with this numbering and degree.
  DirectSolver(const parallel::Communicator& comm, const EdgeOperator& pattern);

  Index degree() const { return degree_; }
  /// Throws Error if the matrix is singular.
  void factor(const EdgeOperator& equations);
  Vector solve(const Eigen::Ref<const Vector>& right_side);

 private:
  Index degree_;
  bool is_empty_;  // as for a single tile between metal
  parallel::Handle<Mat, MatDestroy> matrix_;
  parallel::VecHandle right_side_;
  parallel::VecHandle solution_;
  parallel::Handle<KSP, KSPDestroy> ksp_;
};

}  // namespace gyrowave::tiles
