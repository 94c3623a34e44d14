#include <fmt/format.h>

#include <numeric>

#include "benchmark/benchmark.hpp"
#include "gyrowave/core/lapack.hpp"
#include "gyrowave/core/tridiagonal.hpp"

namespace gyrowave::benchmark {
namespace {

double microseconds_each(Index size, const std::function<void()>& solve) {
  const Index repeats = 1 + 2000000 / (size * size * size + 2000);
  return 1e6 / static_cast<double>(repeats) * best_seconds(fixtures::self(), 7, [&] {
           for (Index i = 0; i < repeats; ++i) solve();
         });
}

/// The quicker of LAPACK's two drivers, for the lowest `count` eigenpairs.
double lapack_microseconds(const Matrix& a, Index count) {
  const lapack_int n = lapack_size(a.rows());
  Matrix copy = Matrix::Zero(n, n + 1);  // OpenBLAS may read past the last column
  Matrix vectors(n, n);
  RealVector values(n);
  std::vector<lapack_int> support(2 * a.rows());
  const double some = microseconds_each(n, [&] {
    copy.leftCols(n) = a;
    lapack_int found = 0;
    check_lapack(LAPACKE_zheevr(LAPACK_COL_MAJOR, 'V', 'I', 'L', n, copy.data(), n, 0, 0, 1,
                                lapack_size(count), 0, &found, values.data(), vectors.data(), n,
                                support.data()),
                 "zheevr");
  });
  const double all = microseconds_each(n, [&] {
    copy.leftCols(n) = a;
    check_lapack(LAPACKE_zheevd(LAPACK_COL_MAJOR, 'V', 'L', n, copy.data(), n, values.data()),
                 "zheevd");
  });
  return std::min(some, all);
}

}  // namespace

void tridiagonal_against_lapack() {
  // The Bloch matrices of models, and the reduced bases of crystals.
  for (const auto& size : {std::pair<Index, Index>{4, 4},
                           {12, 12},
                           {36, 36},
                           {60, 5},
                           {108, 5},
                           {108, 13},
                           {240, 13}}) {
    const Matrix half = fixtures::random_matrix(1, size.first, size.first);
    const Matrix a = half + half.adjoint();
    std::vector<Index> places(size.second);
    std::iota(places.begin(), places.end(), 0);
    const double ours =
        alone([&] { return microseconds_each(a.rows(), [&] { Tridiagonal(a).pairs(places); }); });
    const double lapack = alone([&] { return lapack_microseconds(a, size.second); });
    report(fmt::format("{} eigenpairs of size {}: LAPACK over our kernel", size.second, size.first),
           fmt::format("{:.1f}× of {:.1f} µs", lapack / ours, ours), "> 1");
  }
}

}  // namespace gyrowave::benchmark
