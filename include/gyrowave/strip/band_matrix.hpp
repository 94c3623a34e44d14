// A banded matrix, and the LU factors of it less a shift.
#pragma once

#include "gyrowave/core/types.hpp"

namespace gyrowave::strip {

class BandMatrix {
 public:
  /// A zero matrix that can hold entries up to `width` places off the diagonal.
  BandMatrix(Index size, Index width) : width_(width), rows_(Matrix::Zero(2 * width + 1, size)) {}

  Index size() const { return rows_.cols(); }
  Index width() const { return width_; }
  Complex& operator()(Index i, Index j) { return rows_(width_ + j - i, i); }
  const Complex& operator()(Index i, Index j) const { return rows_(width_ + j - i, i); }

  Matrix operator*(const Matrix& x) const;
  Matrix dense() const;

 private:
  Index width_;
  Matrix rows_;  // a column holds the band of one row
};

/// LU factors of A − shift, by LAPACK with partial pivoting.
class BandLu {
 public:
  BandLu(const BandMatrix& a, Complex shift);

  /// x ← (A − shift)⁻¹ x, or the same with the adjoint.
  void solve(Eigen::Ref<Vector> x, bool adjoint = false) const;

 private:
  Index width_;
  Matrix factors_;
  std::vector<int> pivots_;
};

}  // namespace gyrowave::strip
