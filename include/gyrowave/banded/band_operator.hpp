// A banded matrix whose rows are computed on demand, and vectors that are distributed over ranks.
#pragma once

#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::banded {

using parallel::Range;

/// A square band matrix, given by a function that computes any of its rows.
struct BandOperator {
  Index size = 0;
  Index width = 0;  ///< entries lie up to this many places off the diagonal
  /// Writes the entries of row i, from column i − width to i + width; zero outside the matrix.
  std::function<void(Index i, Complex* band)> row;

  Matrix dense() const { return block({0, size}, {0, size}); }
  Matrix block(Range rows, Range columns) const;
  /// The submatrix of these rows and columns.
  BandOperator part(Range unknowns) const;
  /// (A − origin) / unit.
  BandOperator rescaled(double origin, double unit) const;
  /// The same matrix with its rows held in memory, for one that is read many times.
  BandOperator stored() const;
};

/// How the unknowns are distributed. Each rank holds a consecutive range of them. If there are
/// several ranks, each range is at least twice as long as the band's width. A set of vectors is a
/// Matrix with a column for each vector, of which a rank holds only its own rows.
struct Partition {
  parallel::Communicator comm;
  Range mine;

  static Partition whole(Index size) { return {parallel::Communicator::self(), {0, size}}; }

  /// This rank's rows of a matrix that has all the rows.
  Matrix own_rows(Matrix all) const;

  // These are collective.
  /// x† y.
  Matrix inner(const Matrix& x, const Matrix& y) const;
  /// The diagonal of x† y: the inner product of each column of x with the same column of y.
  Vector inner_diagonal(const Matrix& x, const Matrix& y) const;
  Matrix multiply(const BandOperator& a, const Matrix& x) const;
  /// An orthonormal basis of the columns' span, which has fewer columns if they are linearly
  /// dependent. The given columns must have norms of about 1.
  Matrix orthonormal(Matrix x) const;
  /// The Euclidean norm of each column.
  RealVector norms(const Matrix& x) const;
  /// The largest sum of the moduli in a row, which bounds the eigenvalues.
  double norm(const BandOperator& a) const;
};

/// The rows outside which x is exactly zero.
Range nonzero_rows(const Eigen::Ref<const Matrix>& x);

/// The product x × coefficients. Like Partition::inner, it skips the rows in which localised
/// columns are zero.
Matrix combine(const Matrix& x, const Matrix& coefficients);

/// A block of one fixed pseudo-random matrix, whose entries have the mean square 1. An entry
/// depends only on its row and its column, so results do not depend on the number of ranks.
Matrix random_entries(Range rows, Range columns);

}  // namespace gyrowave::banded
