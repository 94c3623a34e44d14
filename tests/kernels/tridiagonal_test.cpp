#include "gyrowave/core/tridiagonal.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "support/numbers.hpp"

namespace gyrowave {
namespace {

using namespace fixtures;

void expect_spectrum(const Matrix& a, const RealVector& exact, const std::vector<Index>& places) {
  const double tolerance = 2e-13 * exact.lpNorm<Eigen::Infinity>() + 1e-290;
  for (const InstructionSet set : supported_instruction_sets()) {
    const Tridiagonal form(a, set);
    const auto [values, vectors] = form.pairs(places);
    EXPECT_LE(distance(values, exact(places)), tolerance) << a.rows();
    EXPECT_LE(distance(form.values(places), exact(places)), tolerance) << a.rows();
    EXPECT_LE(distance(a * vectors, vectors * values.asDiagonal()), tolerance) << a.rows();
    EXPECT_TRUE(Matrix(vectors.adjoint() * vectors).isIdentity(1e-12)) << a.rows();
  }
}

TEST(KernelsTridiagonal, FindsAPlantedSpectrumWithItsClustersAtAnyScale) {
  int seed = 0;
  for (const Index n : {1, 2, 3, 4, 5, 9, 16, 31, 50, 83}) {
    std::vector<Index> all(n);
    std::iota(all.begin(), all.end(), 0);
    for (const double split : {0.0, 1e-15, 1e-12, 1e-7, 0.3}) {
      const RealVector exact =
          std::pow(1e40, seed % 5 - 2) * RealVector::NullaryExpr(n, [&](Index i) {
            return std::floor(static_cast<double>(i) / 3) - 1 + split * static_cast<double>(i % 3);
          });
      // Dense, in two blocks, and diagonal.
      for (const Index block : {n, n / 2, Index{0}}) {
        Matrix q = Matrix::Identity(n, n).rowwise().reverse();
        if (block > 0)
          q.topRows(block) =
              nearest_isometry(random_matrix(++seed, block, block)) * q.topRows(block);
        const Matrix a = q * exact.asDiagonal() * q.adjoint();
        expect_spectrum(a, exact, all);
        expect_spectrum(a, exact, {all.begin(), all.begin() + std::min<Index>(n, 8)});
        if (n > 9) expect_spectrum(a, exact, {4, 5, 6, n - 1});
      }
    }
  }
  expect_spectrum(Matrix::Zero(40, 40), RealVector::Zero(40), {0, 1});
}

TEST(KernelsTridiagonal, RefusesWhatIsNotFinite) {
  Matrix a = Matrix::Identity(3, 3);
  a(2, 1) = std::nan("");
  EXPECT_NE(error_of([&] { eigh(a); }), "");
}

}  // namespace
}  // namespace gyrowave
