#include <fmt/format.h>
#include <gtest/gtest.h>

#include "gyrowave/bands/bands.hpp"
#include "gyrowave/core/random.hpp"
#include "support/cylindrical_waves.hpp"
#include "support/exact_bands.hpp"
#include "support/fixtures.hpp"
#include "support/random_crystal.hpp"
#include "support/stated_figures.hpp"

namespace gyrowave::bands {

namespace {

using namespace fixtures;

TEST(BandsEstimate, AZoneCornerIsWithinTheTolerance) {
  const crystal::Crystal crystal{
      Lattice::triangular(), {{Vec2::Zero(), 0.13, {15, 14, 12.4}, crystal::Profile::kCylinder}}};
  // At this corner of the zone, band 4 has twice the error that any band has near Γ or M.
  const Vec2 corner(2.0 / 3, 1.0 / 3);
  const Resolution chosen =
      choose_resolution(self(), crystal, crystal::Medium::kMagnetized, 4, {{}, 5e-4});
  const RealVector ours = MaxwellOperator(crystal, crystal::Medium::kMagnetized, chosen.cutoff)
                              .modes(corner, 4, 1e-3)
                              .values.head(4)
                              .cwiseSqrt() /
                          kTwoPi;
  EXPECT_LT(largest_relative_error(ours, exact_bands(crystal, corner, 4)), chosen.error);
  EXPECT_LT(chosen.error, 5e-4);
}

TEST(BandsEstimate, SeededCrystalsAreWithinTheToleranceAndNearTheEstimate) {
  for (int seed = 0; seed < sample_size(5); ++seed) {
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
    EXPECT_PRED2(rounds_to_at_most, error / tolerance, "0.76") << "seed " << seed;
    EXPECT_PRED2(rounds_to_at_most, error / chosen.error, "1.2") << "seed " << seed;
    if (sample_size(0) > 0)
      fmt::print(
          "seed {:3}: cutoff {:4.1f}, error {:.1e}, {:.2f} of the tolerance, {:.2f} of the "
          "estimate\n",
          seed, chosen.cutoff, error, error / tolerance, error / chosen.error);
  }
}

}  // namespace

}  // namespace gyrowave::bands
