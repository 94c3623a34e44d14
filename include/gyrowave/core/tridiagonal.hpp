// Selected eigenpairs of a small Hermitian matrix, found by reducing it to a real tridiagonal one.
#pragma once

#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/instruction_set.hpp"

namespace gyrowave {

/// The Householder reduction a = Q T Q†, where Q is unitary and T is real and tridiagonal.
///
/// A run solves tens of thousands of such eigenproblems. For a matrix that fits in the cache,
/// LAPACK spends most of its time between its BLAS calls. This reduction is quicker there, since it
/// passes over the matrix only once for each column.
class Tridiagonal {
 public:
  /// Reads the lower triangle. Throws Error if an entry is not finite.
  explicit Tridiagonal(const Matrix& a, InstructionSet set = supported_instruction_sets().back());

  /// The eigenvalues with these indices, where 0 is the lowest. The indices must ascend.
  RealVector values(const std::vector<Index>& indices) const;
  /// The same eigenvalues, with their eigenvectors.
  HermitianEigen pairs(const std::vector<Index>& indices) const;

 private:
  bool are_few(const std::vector<Index>& indices) const;
  RealVector bisect(const std::vector<Index>& indices) const;
  bool are_eigenvectors(const RealMatrix& vectors, const RealVector& found) const;
  Matrix transformed_back(const RealMatrix& vectors) const;

  InstructionSet set_;
  double scale_ = 1;  // T is that of a / scale_
  RealVector diagonal_;
  RealVector off_diagonal_;
  Matrix reflectors_;  // a column u for each Householder reflection 1 − u u†
  Vector phases_;      // the diagonal unitary matrix that makes the off-diagonal real
};

}  // namespace gyrowave
