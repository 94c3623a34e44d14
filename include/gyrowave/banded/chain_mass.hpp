// The mass matrix of a chain of rows that share joints, and its Cholesky factor.
#pragma once

#include "gyrowave/banded/band_operator.hpp"

namespace gyrowave::banded {

/// Consecutive rows of a chain that are all alike.
struct Run {
  Index kind = 0;
  Range rows;
};

/// One rank's rows of a chain. Joint i lies between the rows i and i + 1, and belongs to row i.
/// Values on the joints are a matrix with a column for each of this rank's rows.
struct ChainShare {
  parallel::Communicator comm;
  Range rows;

  /// Collective: each row gets the column of the row below it, or above it. Beyond the ends of the
  /// chain that is zero.
  Matrix from_below(const Matrix& joints) const;
  Matrix from_above(const Matrix& joints) const;

  /// Multiplies each column by the matrix of its row. `matrix_of` gives that of a run.
  template <class Runs, class MatrixOf>
  Matrix times(const Runs& runs, const MatrixOf& matrix_of, const Matrix& columns) const {
    Matrix products(matrix_of(runs.front()).rows(), columns.cols());
    for (const auto& run : runs) {
      if (const Range own = (run.rows & rows).shifted(-rows.begin); own.size() > 0)
        products.middleCols(own.begin, own.size()).noalias() =
            matrix_of(run) * columns.middleCols(own.begin, own.size());
    }
    return products;
  }
};

/// The factor L of M = L L†, where M is the sum of each row's mass matrix between its two joints.
/// L is block bidiagonal. Within a run its blocks soon repeat, so it needs little memory. The
/// products are collective.
class ChainMass {
 public:
  /// `masses` has a matrix for each kind, with the lower joint first.
  ChainMass(const ChainShare& share, const std::vector<Matrix>& masses,
            const std::vector<Run>& runs);

  Matrix times(const Matrix& joints) const;
  Matrix adjoint_times(const Matrix& joints) const;
  Matrix inverse_times(const Matrix& joints) const;
  Matrix inverse_adjoint_times(const Matrix& joints) const;

 private:
  /// L = D (1 + N), where D is block diagonal, and N has only blocks next to the diagonal.
  struct Blocks {
    Range rows;
    Matrix diagonal;
    Matrix inverse;  // of `diagonal`
    Matrix below;    // N
  };

  Matrix block_times(Matrix Blocks::*block, const Matrix& joints) const;
  Matrix block_adjoint_times(Matrix Blocks::*block, const Matrix& joints) const;
  /// (1 + A)⁻¹ x by its power series, for A = N or N†. The terms fall about tenfold each.
  Matrix series(Matrix x, const std::function<Matrix(const Matrix&)>& a) const;

  ChainShare share_;
  std::vector<Blocks> blocks_;
};

}  // namespace gyrowave::banded
