// Some eigenpairs of a small Hermitian matrix, through its real tridiagonal form.
#pragma once

#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/instruction_set.hpp"

namespace gyrowave {

/// A run solves such problems by the ten thousand. While the matrix fits in the cache, LAPACK
/// spends most of its time between its BLAS calls; this reduction passes over it once a column.
class Tridiagonal {
 public:
  /// Reads the lower triangle. Throws Error if an entry is not finite.
  explicit Tridiagonal(const Matrix& a, InstructionSet set = supported_instruction_sets().back());

  /// `places` count from the lowest eigenvalue, and ascend.
  RealVector values(const std::vector<Index>& places) const;
  HermitianEigen pairs(const std::vector<Index>& places) const;

 private:
  bool are_few(const std::vector<Index>& places) const;
  RealVector bisect(const std::vector<Index>& places) const;
  bool are_eigenvectors(const RealMatrix& vectors, const RealVector& found) const;
  Matrix transformed_back(const RealMatrix& vectors) const;

  InstructionSet set_;
  double scale_ = 1;  // the form is that of a / scale_
  RealVector diagonal_;
  RealVector beside_;
  Matrix reflectors_;  // a column u for each 1 − u u†
  Vector phases_;      // that make the form real
};

}  // namespace gyrowave
