// The small system that joins the ranks' parts of a banded matrix.
#pragma once

#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::banded {

/// Each rank holds a 2w × 2w block that couples the separator before it and its own; blocks add up
/// where they share one. Neighbours merge their blocks in pairs, up a binary tree, and eliminate
/// the separator between them, so a rank's work grows with the logarithm of their number. There is
/// no pivoting. Every method but the accessors is collective.
class Separators {
 public:
  Separators(const parallel::Communicator& comm, Matrix block);

  /// The negative pivots, and the largest multiplier, that this rank met.
  Index below() const { return below_; }
  double growth() const { return growth_; }

  /// From this rank's terms of the right side, on its two separators, to the solution there.
  Vector solve(Vector ends) const;

 private:
  /// The LU factors of a merger, with the unknowns in the order: middle, first, last.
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
  const double squared = pivot.real() * pivot.real() + pivot.imag() * pivot.imag();
  return squared < 1e-32 ? 1e16 : std::conj(pivot) / squared;
}

}  // namespace gyrowave::banded
