#include "gyrowave/core/dense.hpp"

#include <algorithm>
#include <numeric>

#include "gyrowave/core/lapack.hpp"
#include "gyrowave/core/tridiagonal.hpp"

namespace gyrowave {
namespace {

/// Returns a with an extra column of zeros. OpenBLAS's zgemv reads one element past the end of a
/// strided vector. In LAPACK's reductions that vector is a row of a, so without the extra column
/// the read would leave the allocated memory.
Matrix with_spare_column(Matrix a) {
  a.conservativeResize(Eigen::NoChange, a.cols() + 1);
  a.rightCols(1).setZero();
  return a;
}

/// The matrix sizes up to which Tridiagonal is quicker than LAPACK, when few eigenvectors (or none)
/// are wanted, and when many are.
constexpr Index kSmallForFew = 250;
constexpr Index kSmallForMany = 40;

/// The indices 0, 1, …, count − 1.
std::vector<Index> lowest(Index count) {
  std::vector<Index> places(count);
  std::iota(places.begin(), places.end(), 0);
  return places;
}

}  // namespace

HermitianEigen eigh(Matrix a, Index count) {
  // More than one in this many of the eigenvectors count as "many".
  constexpr Index kManyIsOneIn = 5;
  // If more than one in this many are wanted, LAPACK computes all of them by divide and conquer
  // (zheevd), since selecting them (zheevr) would then save little.
  constexpr Index kAllFromOneIn = 3;
  const lapack_int n = lapack_size(a.rows());
  if (count < 0 || count > n) count = n;
  if (count == 0) return {RealVector(0), Matrix(n, 0)};
  if (n <= (kManyIsOneIn * count > n ? kSmallForMany : kSmallForFew))
    return Tridiagonal(a).pairs(lowest(count));
  HermitianEigen result{RealVector(n), Matrix(n, count)};
  a = with_spare_column(std::move(a));
  if (kAllFromOneIn * count > n) {
    check_lapack(LAPACKE_zheevd(LAPACK_COL_MAJOR, 'V', 'L', n, a.data(), n, result.values.data()),
                 "zheevd");
    result.vectors = a.leftCols(count);
  } else {
    lapack_int found = 0;
    std::vector<lapack_int> support(2 * a.rows());
    check_lapack(
        LAPACKE_zheevr(LAPACK_COL_MAJOR, 'V', 'I', 'L', n, a.data(), n, 0, 0, 1, lapack_size(count),
                       0, &found, result.values.data(), result.vectors.data(), n, support.data()),
        "zheevr");
  }
  return {result.values.head(count), std::move(result.vectors)};
}

RealVector eigenvalues_hermitian(Matrix a, Index count) {
  const lapack_int n = lapack_size(a.rows());
  if (count < 0 || count > n) count = n;
  if (count == 0) return {};
  if (n <= kSmallForFew) return Tridiagonal(a).values(lowest(count));
  RealVector values(n);
  a = with_spare_column(std::move(a));
  check_lapack(LAPACKE_zheev(LAPACK_COL_MAJOR, 'N', 'L', n, a.data(), n, values.data()), "zheev");
  return values.head(count);
}

GeneralEigen eig(Matrix a) {
  const lapack_int n = lapack_size(a.rows());
  Vector values(n);
  Matrix vectors(n, n);
  a = with_spare_column(std::move(a));
  check_lapack(LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'V', n, a.data(), n, values.data(), nullptr, 1,
                             vectors.data(), n),
               "zgeev");
  std::vector<Index> order = lowest(n);
  std::ranges::stable_sort(order, {}, [&](Index i) { return values[i].real(); });
  return {values(order), vectors(Eigen::indexing::all, order)};
}

Vector eigenvalues_general(Matrix a) {
  const lapack_int n = lapack_size(a.rows());
  Vector values(n);
  a = with_spare_column(std::move(a));
  check_lapack(LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'N', n, a.data(), n, values.data(), nullptr, 1,
                             nullptr, 1),
               "zgeev");
  std::stable_sort(values.begin(), values.end(),
                   [](Complex x, Complex y) { return x.real() < y.real(); });
  return values;
}

Svd svd(Matrix a) {
  const lapack_int m = lapack_size(a.rows());
  const lapack_int n = lapack_size(a.cols());
  const lapack_int rank = std::min(m, n);
  Svd result{Matrix(m, rank), RealVector(rank), Matrix::Zero(rank, n + 1)};
  RealVector work(rank);
  a = with_spare_column(std::move(a));
  check_lapack(LAPACKE_zgesvd(LAPACK_COL_MAJOR, 'S', 'S', m, n, a.data(), m, result.sigma.data(),
                              result.u.data(), m, result.v_adjoint.data(), rank, work.data()),
               "zgesvd");
  result.v_adjoint.conservativeResize(Eigen::NoChange, n);
  return result;
}

Matrix nearest_isometry(const Matrix& a) {
  const Svd parts = svd(a);
  return parts.u * parts.v_adjoint;
}

Matrix orthonormal_columns(Matrix a) {
  const lapack_int m = lapack_size(a.rows());
  const lapack_int n = lapack_size(a.cols());
  Vector factors(n);
  a = with_spare_column(std::move(a));
  check_lapack(LAPACKE_zgeqrf(LAPACK_COL_MAJOR, m, n, a.data(), m, factors.data()), "zgeqrf");
  check_lapack(LAPACKE_zungqr(LAPACK_COL_MAJOR, m, n, n, a.data(), m, factors.data()), "zungqr");
  return a.leftCols(n);
}

Matrix exponential(const Matrix& w) {
  constexpr double kTiny = 1e-300;            // keeps the logarithm finite for w = 0
  constexpr double kRoundingSquared = 1e-32;  // a term of this squared norm is lost in the sum
  // exp(w) = exp(w/2ˢ)^(2ˢ), where s brings the norm below ½, so that the series converges fast.
  const int squarings = std::max(0, std::ilogb(w.norm() + kTiny) + 2);
  const Matrix scaled = std::ldexp(1.0, -squarings) * w;
  Matrix term = scaled;
  Matrix sum = Matrix::Identity(w.rows(), w.cols()) + term;
  Matrix product(w.rows(), w.cols());
  for (int order = 2; term.squaredNorm() > kRoundingSquared; ++order) {
    product.noalias() = term * scaled;
    term = product / order;
    sum += term;
  }
  for (int i = 0; i < squarings; ++i) sum = sum * sum;
  return sum;
}

Complex determinant(Matrix a) {
  const lapack_int n = lapack_size(a.rows());
  if (n == 1) return a(0, 0);
  std::vector<lapack_int> pivots(n);
  if (LAPACKE_zgetrf(LAPACK_COL_MAJOR, n, n, a.data(), n, pivots.data()) != 0) return 0;
  Complex product = 1;
  for (lapack_int i = 0; i < n; ++i) product *= pivots[i] == i + 1 ? a(i, i) : -a(i, i);
  return product;
}

Matrix solve(Matrix a, Matrix b) {
  const lapack_int n = lapack_size(a.rows());
  std::vector<lapack_int> pivots(n);
  check_lapack(LAPACKE_zgesv(LAPACK_COL_MAJOR, n, lapack_size(b.cols()), a.data(), n, pivots.data(),
                             b.data(), n),
               "zgesv");
  return b;
}

std::optional<Matrix> inverse_of(Matrix a) {
  const lapack_int n = lapack_size(a.rows());
  std::vector<lapack_int> pivots(n);
  if (LAPACKE_zgetrf(LAPACK_COL_MAJOR, n, n, a.data(), n, pivots.data()) != 0 ||
      LAPACKE_zgetri(LAPACK_COL_MAJOR, n, a.data(), n, pivots.data()) != 0 || !a.allFinite())
    return std::nullopt;
  return a;
}

Matrix orthonormaliser(const Matrix& gram, double drop) {
  const HermitianEigen e = eigh(gram);
  const Index kept = (e.values.array() > drop).count();
  return e.vectors.rightCols(kept) * e.values.tail(kept).cwiseSqrt().cwiseInverse().asDiagonal();
}

Cholesky::Cholesky(Matrix a) {
  const lapack_int n = lapack_size(a.rows());
  if (n == 0) return;
  a = with_spare_column(std::move(a));
  if (LAPACKE_zpotrf_work(LAPACK_COL_MAJOR, 'L', n, a.data(), n) != 0)
    throw Error("a matrix that should be positive definite is not");
  factor = a.leftCols(n).triangularView<Eigen::Lower>();
  check_lapack(LAPACKE_ztrtri_work(LAPACK_COL_MAJOR, 'L', 'N', n, a.data(), n), "ztrtri");
  inverse = a.leftCols(n).triangularView<Eigen::Lower>();
}

void append_columns(Matrix& to, const Matrix& columns) {
  to.conservativeResize(columns.rows(), to.cols() + columns.cols());
  to.rightCols(columns.cols()) = columns;
}

}  // namespace gyrowave
