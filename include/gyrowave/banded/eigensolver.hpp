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

/// A matrix that has more structure than a band, and so supplies its own product and factorisation.
/// Both are collective over the ranks that share it.
class Structured {
 public:
  virtual ~Structured() = default;
  virtual Matrix multiply(const Matrix& x) const = 0;
  virtual std::unique_ptr<Factors> factor(Complex shift, Factors::Keep keep) const = 0;
  /// Not collective: the problem of these unknowns alone, on one rank. Only a matrix whose
  /// Eigenproblem has hints needs it.
  virtual std::shared_ptr<const Structured> part(Range /*unknowns*/) const { return {}; }
};

/// The eigenproblem A x = λ x, with what the solver needs to know about it.
struct Eigenproblem {
  Partition partition;
  BandOperator a;
  bool hermitian = false;
  /// Disjoint ranges of unknowns in which localised eigenvectors are expected, such as those near a
  /// boundary. The submatrix of each range is solved first. This only saves time, and changes no
  /// result.
  std::vector<Range> hints = {};
  std::shared_ptr<const Structured> structured = {};  ///< if set, `a` has no rows
  /// These are chosen so that the eigenvalues of the normalised matrix (A − origin) / unit are of
  /// order 1. All tolerances refer to that matrix.
  double origin = 0;
  double unit = 1;
  /// Eigenvalues that are closer than this, in units of `unit`, differ only by rounding.
  double resolution = 1e-12;

  /// The problem of (A − origin) / unit. A structured matrix cannot be rescaled, so it must have
  /// origin = 0 and unit = 1.
  Eigenproblem normalised() const;
  /// What an eigenvalue of A becomes in the normalised problem.
  double normalised_value(double value) const { return (value - origin) / unit; }

  // Both are collective.
  Matrix multiply(const Matrix& x) const {
    return structured ? structured->multiply(x) : partition.multiply(a, x);
  }
  std::unique_ptr<Factors> factor(Complex shift, Factors::Keep keep) const {
    return structured ? structured->factor(shift, keep)
                      : std::make_unique<BandLu>(partition, a, shift, keep);
  }
};

/// Collective: the number of eigenvalues of a Hermitian problem below a value, from the signs of
/// the pivots (Sylvester's law of inertia). If tiny pivots make the count unreliable there, it is
/// taken at a slightly lower value.
Index eigenvalues_below(const Eigenproblem& problem, double value);

/// Collective: likewise, the number of eigenvalues in the interval. An end at which the count is
/// unreliable is moved slightly outwards.
Index count_in(const Eigenproblem& problem, Interval interval);

/// Collective: finds every eigenpair in the box, with vectors of unit norm. The box is cut into
/// slices (spectrum slicing), and `take` is called with the pairs of each.
///
/// A Hermitian problem yields exactly the eigenvalues that count_in counts. Other problems have no
/// such count, so a slice is finished when a Krylov run, with the known pairs deflated, finds no
/// eigenvalue inside it. Throws Error if the iteration does not converge and the matrix is too
/// large for a dense solver.
void spectrum_in(const Eigenproblem& problem, const Box& box,
                 const std::function<void(GeneralEigen)>& take);

/// The largest non-Hermitian matrix that goes to a dense solver when the Krylov search fails. At
/// this size that takes a minute or two.
inline constexpr Index kLargestDenseFallback = 3000;

/// Collective: as spectrum_in, for a normalised problem that is not Hermitian. Where spectrum_in
/// would use the dense solver, this returns false and does not call `take`.
bool krylov_spectrum_in(const Eigenproblem& problem, const Box& box,
                        const std::function<void(GeneralEigen)>& take);

}  // namespace gyrowave::banded
