// The eigenpairs of a banded matrix in a part of the complex plane.
#pragma once

#include "gyrowave/core/dense.hpp"
#include "gyrowave/strip/band_lu.hpp"

namespace gyrowave::strip {

/// A rectangle of the complex plane.
struct Box {
  Interval real;
  Interval imaginary;
};

/// A matrix with more structure than a band, which multiplies and factors itself on one rank.
class Structured {
 public:
  virtual ~Structured() = default;
  virtual Matrix multiply(const Matrix& x) const = 0;
  virtual std::unique_ptr<Factors> factor(Complex shift, Factors::Keep keep) const = 0;
};

struct Eigenproblem {
  Partition partition;
  BandOperator a;
  bool hermitian = false;
  /// Runs of unknowns, apart from each other, in which localised eigenvectors are likely. Their
  /// small problems are solved first. They make the solver faster, and change no result.
  std::vector<Range> hints = {};
  std::shared_ptr<const Structured> structured = {};  ///< if set, `a` gives only the size

  // Both are collective.
  Matrix multiply(const Matrix& x) const {
    return structured ? structured->multiply(x) : partition.multiply(a, x);
  }
  std::unique_ptr<Factors> factor(Complex shift, Factors::Keep keep) const {
    return structured ? structured->factor(shift, keep)
                      : std::make_unique<BandLu>(partition, a, shift, keep);
  }
};

/// Collective: the number of eigenvalues of a Hermitian problem below a value, by inertia.
Index eigenvalues_below(const Eigenproblem& problem, double value);

/// Collective: the number of eigenvalues of a Hermitian problem in the interval, by inertia.
Index count_in(const Eigenproblem& problem, Interval interval);

/// Collective: hands over every eigenpair in the box, a slice at a time, with vectors of unit norm.
/// If the problem is Hermitian, each slice has as many as its inertia demands. Otherwise a slice
/// ends when a Krylov run, with all that was found deflated, meets no eigenvalue inside it. Throws
/// Error if the iteration does not converge.
void spectrum_in(const Eigenproblem& problem, const Box& box,
                 const std::function<void(GeneralEigen)>& take);

}  // namespace gyrowave::strip
