// Many eigenvalues of a Hermitian matrix that lie too close together for a Krylov method, which
// finds only one vector of a degenerate level in each run.
#pragma once

#include "gyrowave/banded/eigensolver.hpp"

namespace gyrowave::banded {

struct Cluster {
  /// A cluster's gap is at least this many times its half width.
  static constexpr double kIsolation = 100;

  Interval span;  ///< holds `count` eigenvalues
  Index count = 0;
  double gap = 0;  ///< this close to the span's middle there are only `neighbours` more
  Index neighbours = 0;
  double norm = 1;  ///< a bound on the matrix's norm
};

/// Collective: the cluster's eigenpairs, ascending and orthonormal, by inverse iteration on a block
/// of vectors. Those of a large degenerate level are localised where the matrix allows it, and come
/// in the order of their rows. Empty if the iteration does not converge.
std::optional<GeneralEigen> cluster_pairs(const Eigenproblem& problem, const Cluster& cluster);

/// Collective: the eigenpairs of a small matrix that every rank has. The root solves it, so that
/// all ranks get the same phases on any mix of processors.
GeneralEigen small_pairs(const parallel::Communicator& comm, const Matrix& a, bool hermitian);

}  // namespace gyrowave::banded
