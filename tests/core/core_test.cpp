#include <gtest/gtest.h>

#include "gyrowave/core/error.hpp"
#include "gyrowave/core/minimise.hpp"
#include "gyrowave/io/hdf5.hpp"
#include "support/fixtures.hpp"

namespace gyrowave {
namespace {

using namespace fixtures;

TEST(CoreLattice, FoldsIntoTheFirstZoneOfAnyBasis) {
  for (const Lattice& lattice : {Lattice(), Lattice::triangular(), Lattice({1, 0}, {5.3, -0.8})}) {
    for (const Complex z : Vector(20 * random_matrix(1, 40, 1))) {
      const Vec2 k(z.real(), z.imag());
      const Vec2 folded = lattice.fold(k);
      EXPECT_LT((k - folded - Cell::nearest(k - folded).vec()).norm(), 1e-12);
      for (const Cell g : Lattice().cells_near(Vec2::Zero(), 8)) {
        EXPECT_LE(lattice.wave_vector(folded).norm(),
                  lattice.wave_vector(folded + g.vec()).norm() + 1e-9);
      }
    }
  }
}

TEST(CoreLattice, ZoneCornersEncloseOneReciprocalCell) {
  for (const Lattice& lattice : {Lattice(), Lattice::triangular(), Lattice({2, 1}, {0.4, -0.9})}) {
    const std::vector<Vec2> c = lattice.zone_corners();
    double area = 0;
    for (std::size_t i = 0; i < c.size(); ++i) {
      area += (c[i][0] * c[(i + 1) % c.size()][1] - c[i][1] * c[(i + 1) % c.size()][0]) / 2;
    }
    EXPECT_NEAR(area, lattice.handedness(), 1e-12);
  }
}

TEST(CoreDense, ExponentialMatchesTheSpectralForm) {
  const Matrix a = 5 * random_matrix(2, 5, 5);
  const HermitianEigen h = eigh(a + a.adjoint());
  const Matrix expected = h.vectors * h.values.unaryExpr(&phase).asDiagonal() * h.vectors.adjoint();
  EXPECT_LT(distance(exponential(kI * (a + a.adjoint())), expected), 1e-12);
  EXPECT_LT(std::abs(determinant(a) / eig(a).values.prod() - 1.0), 1e-12);
}

TEST(CoreMinimise, FindsTheTipOfACone) {
  const auto cone = [](const Vec2& x) { return std::hypot(x[0] - 0.3, 5 * (x[1] + 0.1)); };
  EXPECT_LT(minimise_in_plane(cone, Vec2::Zero(), 0.05, 1e-8).value, 1e-7);
}

TEST(CoreParallel, MapGivesEveryRankEveryResult) {
  for (const Index count : {0, 1, 7}) {
    const auto task = [](Index i) { return random_matrix(static_cast<int>(i), i % 3, 2); };
    const std::vector<Matrix> results = world().map(count, task);
    ASSERT_EQ(std::ssize(results), count);
    for (Index i = 0; i < count; ++i) EXPECT_EQ(distance(results[i], task(i)), 0);
  }
}

TEST(CoreParallel, OneRanksFailureReachesAll) {
  const auto fail_on_last = [] {
    if (world().rank() == world().size() - 1) throw InputError("key", "cause");
  };
  EXPECT_THROW(world().agree(fail_on_last), InputError);
  EXPECT_EQ(error_of([&] { world().agree(fail_on_last); }), "key: cause");
}

TEST(CoreParallel, RanksWriteTheirOwnSlabsEvenEmptyOnes) {
  const Scratch scratch;
  const std::vector<Complex> values{{1, 2}, {3, 4}};
  const parallel::Range mine = parallel::share(2, world().rank(), world().size());
  io::File file = io::File::create(world(), scratch / "a.h5");
  file.declare<Complex>("group/z", {2}, "1");
  file.write_slab("group/z", {{mine.begin}, {mine.size()}}, values.data() + mine.begin);
  file.set_text("/", "long", std::string(100000, 'x'));
  file.close();
  const io::File again = io::File::open(self(), scratch / "a.h5");
  EXPECT_EQ(again.read<Complex>("group/z"), values);
  EXPECT_EQ(again.text("/", "long").size(), 100000U);
  EXPECT_THROW(io::File::open(world(), scratch / "missing.h5"), Error);
}

}  // namespace
}  // namespace gyrowave
