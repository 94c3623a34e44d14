// The last step of factoring a banded matrix on several ranks: the small system that is left on the
// separators between them. See BandLu.
#pragma once

#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::banded {

/// For a band of width w, each rank holds a 2w × 2w block over the previous rank's separator and
/// its own. Blocks add up where they share a separator. Neighbouring ranks merge their blocks in
/// pairs, up a binary tree, and each merger eliminates the separator between the two (cyclic
/// reduction). A rank's work thus grows only with the logarithm of the number of ranks. There is no
/// pivoting. Every method but the accessors is collective.
class Separators {
 public:
  Separators(const parallel::Communicator& comm, Matrix block);

  /// The number of negative pivots, and the largest multiplier, in this rank's mergers.
  Index below() const { return below_; }
  double growth() const { return growth_; }

  /// Takes this rank's contribution to the right-hand side on its two separators, and returns the
  /// solution on them.
  Vector solve(Vector ends) const;

 private:
  /// The LU factors from merging two blocks. Their three separators are in the order middle, first,
  /// last, so that the Schur complement on the outer two is the bottom right corner.
  struct Merger {
    int child = 0;
    Matrix factors;
  };

  Matrix merge(const Matrix& first, const Matrix& second);

  parallel::Communicator comm_;
  Index width_;
  int parent_ = -1;
  std::vector<Merger> mergers_;
  Index below_ = 0;
  double growth_ = 0;
};

/// The inverse of a pivot, for a matrix whose entries are of order 1 (Eigenproblem::normalised). A
/// zero pivot is replaced by 1e-16, as if the shift had moved by a rounding error.
inline Complex inverse_pivot(Complex pivot) {
  constexpr double kLeastSquare = 1e-32;
  constexpr double kLargestInverse = 1e16;
  const double squared = pivot.real() * pivot.real() + pivot.imag() * pivot.imag();
  return squared < kLeastSquare ? kLargestInverse : std::conj(pivot) / squared;
}

}  // namespace gyrowave::banded
