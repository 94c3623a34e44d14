// A banded matrix that is never stored, and vectors that are shared out over ranks.
#pragma once

#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::banded {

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
  /// (A − origin) / unit.
  BandOperator rescaled(double origin, double unit) const;
  /// The same matrix with its rows held in memory, for one that is read many times.
  BandOperator stored() const;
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
  /// The Euclidean norm of each column.
  RealVector norms(const Matrix& x) const;
  /// The largest sum of the moduli in a row, which bounds the eigenvalues.
  double norm(const BandOperator& a) const;
};

/// The rows outside which x is exactly zero.
Range nonzero_rows(const Eigen::Ref<const Matrix>& x);

/// x × coefficients. Like Partition::inner, it skips the zeros around localised columns.
Matrix combine(const Matrix& x, const Matrix& coefficients);

/// These rows of a pseudo-random matrix whose entries have the mean square 1. An entry depends only
/// on its row and its column, so not on how the rows are shared out.
Matrix random_entries(Range rows, Range columns);

}  // namespace gyrowave::banded
