// A sparse factorisation over several ranks, by MUMPS.
#pragma once

#include <petscksp.h>

#include "gyrowave/parallel/communicator.hpp"
#include "gyrowave/parallel/petsc.hpp"

namespace gyrowave::tiles {

/// Whether several ranks can share one factorisation. That needs a PETSc with MUMPS.
bool can_share_factorisation();

/// Every method is collective. PETSc's options apply with the prefix steady_.
class SparseLu {
 public:
  /// The matrix is a sum of dense blocks, one from each rank. This rank owns `size` unknowns, and
  /// its block lies between `unknowns`. They are ordered once, for all the matrices with this
  /// pattern.
  SparseLu(const parallel::Communicator& comm, Index size, const std::vector<PetscInt>& unknowns);

  /// Throws Error if the matrix is singular.
  void factor(const Matrix& block);
  Vector solve(const Vector& right_side);

 private:
  parallel::Handle<Mat, MatDestroy> matrix_;
  parallel::VecHandle right_side_;
  parallel::VecHandle solution_;
  parallel::Handle<KSP, KSPDestroy> ksp_;
};

}  // namespace gyrowave::tiles
