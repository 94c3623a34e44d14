// The eigenpairs of a cluster: many eigenvalues of a Hermitian matrix that lie very close together.
// A Krylov method is slow on them, since each run finds only one vector of a degenerate level.
#pragma once

#include "gyrowave/banded/eigensolver.hpp"

namespace gyrowave::banded {

/// Where a cluster lies, and how far it is from the rest of the spectrum.
struct Cluster {
  /// A cluster is isolated if its gap is at least this many times its half width. Inverse iteration
  /// then converges in a few steps.
  static constexpr double kIsolation = 100;
  /// The shift of that iteration lies at least this many widths off the real axis, so that it is
  /// almost equally far from all the cluster's eigenvalues.
  static constexpr double kOffsetInWidths = 1.5;

  Interval span;    ///< the interval that holds the cluster
  Index count = 0;  ///< the number of its eigenvalues
  /// Within the distance `gap` of the span's middle there are `neighbours` other eigenvalues.
  double gap = 0;
  Index neighbours = 0;
  double norm = 1;  ///< a bound on the matrix's norm
};

/// Collective: the cluster's eigenpairs, ascending and orthonormal, by inverse iteration on a block
/// of vectors. The vectors of a large degenerate level are localised if the matrix allows it, and
/// are then ordered by the rows in which they lie. Empty if the iteration does not converge.
std::optional<GeneralEigen> cluster_pairs(const Eigenproblem& problem, const Cluster& cluster);

/// Collective: the eigenpairs of a small matrix that every rank has. The root solves it and
/// broadcasts the result, since different processors might choose different phases.
GeneralEigen small_pairs(const parallel::Communicator& comm, const Matrix& a, bool hermitian);

}  // namespace gyrowave::banded
