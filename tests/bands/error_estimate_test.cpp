#include <fmt/format.h>
#include <gtest/gtest.h>

#include "gyrowave/bands/bands.hpp"
#include "gyrowave/core/random.hpp"
#include "support/cylindrical_waves.hpp"
#include "support/fixtures.hpp"
#include "support/random_crystal.hpp"

namespace gyrowave::bands {

namespace {

using namespace fixtures;

TEST(BandsEstimate, TheCylindricalWavesGiveTheBandsOfAnEmptyLattice) {
  const crystal::Crystal empty{Lattice::triangular(),
                               {{Vec2::Zero(), 0.2, {1}, crystal::Profile::kCylinder}}};
  const Vec2 k(0.31, 0.12);
  for (const Vec2& g : {Vec2(0, 0), Vec2(-1, 0), Vec2(1, 1)}) {
    const double exact = empty.lattice.wave_vector(k + g).norm() / kTwoPi;
    EXPECT_NEAR(CylindricalWaves(empty).frequency_near(k, 1.002 * exact), exact, 1e-8);
  }
}

TEST(BandsEstimate, AZoneCornerIsWithinTheTolerance) {
  const crystal::Crystal crystal{
      Lattice::triangular(), {{Vec2::Zero(), 0.13, {15, 14, 12.4}, crystal::Profile::kCylinder}}};
  // Band 4 has twice the error there that any band has near Γ or M.
  const Vec2 corner(2.0 / 3, 1.0 / 3);
  const Resolution chosen =
      choose_resolution(self(), crystal, crystal::Medium::kMagnetized, 4, {{}, 5e-4});
  const RealVector ours = MaxwellOperator(crystal, crystal::Medium::kMagnetized, chosen.cutoff)
                              .modes(corner, 4, 1e-3)
                              .values.head(4)
                              .cwiseSqrt() /
                          kTwoPi;
  const Eigen::Vector4d exact(0.283531, 0.455942, 0.520672, 0.705157);
  for (Index n = 0; n < 4; ++n) {
    EXPECT_NEAR(CylindricalWaves(crystal).frequency_near(corner, exact[n] - 1e-5), exact[n], 6e-7);
    EXPECT_LT(std::abs(ours[n] / exact[n] - 1), chosen.error) << n;
  }
  EXPECT_LT(chosen.error, 5e-4);
}

/// A larger sample is drawn if the environment gives its size.
TEST(BandsEstimate, SeededCrystalsAreWithinTheToleranceAndTwiceTheEstimate) {
  const char* asked = std::getenv("GYROWAVE_SAMPLE");
  for (int seed = 0; seed < (asked != nullptr ? std::stoi(asked) : 5); ++seed) {
    const crystal::Crystal crystal = random_one_rod_crystal(seed);
    const Index count = 3 + seed % 4;
    const double tolerance =
        (crystal.has_cylinders() ? 3e-3 : 3e-4) * std::pow(0.1, hashed_uniform({seed, -1}));
    const Resolution chosen =
        choose_resolution(self(), crystal, crystal::Medium::kMagnetized, count, {{}, tolerance});
    const MaxwellOperator maxwell(crystal, crystal::Medium::kMagnetized, chosen.cutoff);
    const CylindricalWaves exact(crystal);
    double error = 0;
    for (const Vec2& k :
         {Vec2(0, 0), crystal.lattice.zone_corners().at(seed % 4),
          crystal.lattice.fold({hashed_uniform({seed, -2}), hashed_uniform({seed, -3})})}) {
      const RealVector ours = maxwell.modes(k, count, ReducedBasis::kTolerance)
                                  .values.head(count)
                                  .cwiseAbs()
                                  .cwiseSqrt() /
                              kTwoPi;
      for (Index n = k.isZero() ? 1 : 0; n < count; ++n)
        error = std::max(error, std::abs(ours[n] / exact.frequency_near(k, ours[n]) - 1));
    }
    EXPECT_LT(error, tolerance) << "seed " << seed;
    EXPECT_LT(error, 2 * chosen.error) << "seed " << seed;
    if (asked != nullptr)
      fmt::print(
          "seed {:3}: cutoff {:4.1f}, error {:.1e}, {:.2f} of the tolerance, {:.2f} of the "
          "estimate\n",
          seed, chosen.cutoff, error, error / tolerance, error / chosen.error);
  }
}

}  // namespace

}  // namespace gyrowave::bands
