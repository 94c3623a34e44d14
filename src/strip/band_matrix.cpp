#include "gyrowave/strip/band_matrix.hpp"

#include "gyrowave/core/lapack.hpp"

namespace gyrowave::strip {

Matrix BandMatrix::operator*(const Matrix& x) const {
  Matrix y(size(), x.cols());
  for (Index c = 0; c < x.cols(); ++c) {
    for (Index i = 0; i < size(); ++i) {
      const Index first = std::max<Index>(i - width_, 0);
      const Index count = std::min(i + width_ + 1, size()) - first;
      y(i, c) = rows_.col(i)
                    .segment(width_ + first - i, count)
                    .cwiseProduct(x.col(c).segment(first, count))
                    .sum();
    }
  }
  return y;
}

Matrix BandMatrix::dense() const { return *this * Matrix::Identity(size(), size()); }

BandLu::BandLu(const BandMatrix& a, Complex shift)
    : width_(a.width()), factors_(Matrix::Zero(3 * width_ + 1, a.size())), pivots_(a.size()) {
  for (Index i = 0; i < a.size(); ++i) {
    for (Index j = std::max<Index>(i - width_, 0); j < std::min(i + width_ + 1, a.size()); ++j) {
      factors_(2 * width_ + i - j, j) = i == j ? a(i, j) - shift : a(i, j);
    }
  }
  const lapack_int n = lapack_size(a.size());
  const lapack_int w = lapack_size(width_);
  check_lapack(
      LAPACKE_zgbtrf_work(LAPACK_COL_MAJOR, n, n, w, w, factors_.data(), 3 * w + 1, pivots_.data()),
      "zgbtrf");
}

void BandLu::solve(Eigen::Ref<Vector> x, bool adjoint) const {
  const lapack_int n = lapack_size(x.size());
  const lapack_int w = lapack_size(width_);
  check_lapack(LAPACKE_zgbtrs_work(LAPACK_COL_MAJOR, adjoint ? 'C' : 'N', n, w, w, 1,
                                   factors_.data(), 3 * w + 1, pivots_.data(), x.data(), n),
               "zgbtrs");
}

}  // namespace gyrowave::strip
