// The eigenpairs of a banded matrix in a part of the complex plane.
#pragma once

#include "gyrowave/core/dense.hpp"
#include "gyrowave/strip/band_operator.hpp"

namespace gyrowave::strip {

/// A rectangle of the complex plane.
struct Box {
  Interval real;
  Interval imaginary;
};

struct Eigenproblem {
  Partition partition;
  BandOperator a;
  bool hermitian = false;
  /// Runs of unknowns, apart from each other, in which localised eigenvectors are likely. Their
  /// small problems are solved first. They make the solver faster, and change no result.
  std::vector<Range> hints = {};
};

/// Collective: the number of eigenvalues of a Hermitian problem in the interval, by inertia.
Index count_in(const Eigenproblem& problem, Interval interval);

/// Collective: hands over every eigenpair in the box, a slice at a time, with vectors of unit norm.
/// If the problem is Hermitian, each slice has as many as its inertia demands. Otherwise a slice
/// ends when a Krylov run, with all that was found deflated, meets no eigenvalue inside it. Throws
/// Error if the iteration does not converge.
void spectrum_in(const Eigenproblem& problem, const Box& box,
                 const std::function<void(GeneralEigen)>& take);

}  // namespace gyrowave::strip
