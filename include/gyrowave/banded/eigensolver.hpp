// The eigenpairs of a banded matrix in a part of the complex plane.
#pragma once

#include "gyrowave/banded/band_lu.hpp"
#include "gyrowave/core/dense.hpp"

namespace gyrowave::banded {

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
  /// Disjoint ranges of unknowns in which localised eigenvectors are likely. Their submatrices are
  /// solved first, which makes the solver faster and changes no result.
  std::vector<Range> hints = {};
  std::shared_ptr<const Structured> structured = {};  ///< if set, `a` gives only the size
  /// The eigenvalues of (A − origin) / unit are of order 1. All tolerances refer to that matrix.
  double origin = 0;
  double unit = 1;
  /// Eigenvalues that are closer than this, in units of `unit`, differ only by rounding.
  double resolution = 1e-12;

  /// The problem of (A − origin) / unit. A structured problem must be normalised as it is given.
  Eigenproblem normalised() const;

  // Both are collective.
  Matrix multiply(const Matrix& x) const {
    return structured ? structured->multiply(x) : partition.multiply(a, x);
  }
  std::unique_ptr<Factors> factor(Complex shift, Factors::Keep keep) const {
    return structured ? structured->factor(shift, keep)
                      : std::make_unique<BandLu>(partition, a, shift, keep);
  }
};

/// Collective: the number of eigenvalues of a Hermitian problem below a value, by inertia. The
/// value moves down a little if the count is unreliable there, as for count_near in inertia.hpp.
Index eigenvalues_below(const Eigenproblem& problem, double value);

/// Collective: the number of eigenvalues of a Hermitian problem in the interval, by inertia. An end
/// moves outwards a little if the count is unreliable there.
Index count_in(const Eigenproblem& problem, Interval interval);

/// Collective: hands over every eigenpair in the box, a slice at a time, with vectors of unit norm.
/// If the problem is Hermitian, they are those that count_in counts. Otherwise a slice ends when a
/// Krylov run, with all that was found deflated, meets no eigenvalue inside it. Throws Error if the
/// iteration does not converge and the matrix is too large for a dense solver.
void spectrum_in(const Eigenproblem& problem, const Box& box,
                 const std::function<void(GeneralEigen)>& take);

/// A non-Hermitian matrix of up to this size can go to a dense solver, which takes a minute or two.
inline constexpr Index kLargestDenseFallback = 3000;

/// Collective: as spectrum_in, for a normalised problem that is not Hermitian. Where spectrum_in
/// would use the dense solver, this hands over nothing and returns false.
bool krylov_spectrum_in(const Eigenproblem& problem, const Box& box,
                        const std::function<void(GeneralEigen)>& take);

}  // namespace gyrowave::banded
