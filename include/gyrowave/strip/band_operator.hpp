// A banded matrix that is never stored, and vectors that are shared out over ranks.
#pragma once

#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::strip {

using parallel::Range;

struct BandOperator {
  Index size = 0;
  Index width = 0;  ///< entries lie up to this many places off the diagonal
  /// Writes the entries of row i, from column i − width to i + width; zero outside the matrix.
  std::function<void(Index i, Complex* band)> row;

  Matrix dense() const { return block({0, size}, {0, size}); }
  Matrix block(Range rows, Range columns) const;
  /// The matrix of these unknowns alone.
  BandOperator part(Range unknowns) const;
};

/// Each rank holds a run of the unknowns: at least twice the band's width, if there are several.
/// A matrix of columns holds this rank's rows.
struct Partition {
  parallel::Communicator comm;
  Range mine;

  static Partition whole(Index size) { return {parallel::Communicator::self(), {0, size}}; }

  // These are collective.
  /// x† y.
  Matrix inner(const Matrix& x, const Matrix& y) const;
  Matrix multiply(const BandOperator& a, const Matrix& x) const;
  /// An orthonormal basis of the columns' span. They have about unit norm.
  Matrix orthonormal(Matrix x) const;
};

}  // namespace gyrowave::strip
