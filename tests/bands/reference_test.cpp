// Checks of the reference methods in tests/support, with which the other tests compare the bands.
#include <gtest/gtest.h>

#include "gyrowave/core/random.hpp"
#include "support/cylindrical_waves.hpp"
#include "support/exact_bands.hpp"
#include "support/finite_elements.hpp"
#include "support/fixtures.hpp"
#include "support/random_crystal.hpp"
#include "support/stated_figures.hpp"

namespace gyrowave::bands {
namespace {

using namespace fixtures;

TEST(BandsReference, BothMethodsGiveTheBandsOfAnEmptyLattice) {
  const crystal::Crystal empty{Lattice::triangular(),
                               {{Vec2::Zero(), 0.2, {1}, crystal::Profile::kCylinder}}};
  const Vec2 k(0.31, 0.12);
  const RealVector by_elements = finite_element_bands(empty, k, 4);
  // The reciprocal lattice vectors G with the smallest |k + G|, in ascending order.
  const std::array nearest{Vec2(0, 0), Vec2(-1, 0), Vec2(-1, -1), Vec2(0, 1)};
  for (Index n = 0; n < 4; ++n) {
    const double exact = empty.lattice.wave_vector(k + nearest[n]).norm() / kTwoPi;
    EXPECT_NEAR(CylindricalWaves(empty).frequency_near(k, 1.002 * exact), exact, 1e-8) << n;
    EXPECT_NEAR(by_elements[n], exact, 1e-8) << n;
  }
}

TEST(BandsReference, TheTwoMethodsAgreeOnSeededCrystals) {
  // Fifteen seeds give each profile with each kind of material.
  for (int seed = 0; seed < 15; ++seed) {
    const crystal::Crystal crystal = random_one_rod_crystal(seed);
    const Vec2 k = crystal.lattice.fold({hashed_uniform({seed, -4}), hashed_uniform({seed, -5})});
    // The highest band is the hardest for both.
    const double by_elements = finite_element_bands(crystal, k, 4)[3];
    const double by_waves = CylindricalWaves(crystal).frequency_near(k, by_elements);
    EXPECT_PRED2(rounds_to_at_most, std::abs(by_elements / by_waves - 1), "1e-6") << seed;
  }
}

TEST(BandsReference, MatchesValuesFromASeparateProgram) {
  // They were computed outside this project, with cylindrical waves, and are given to six digits.
  const Eigen::Vector4d super_gaussian_at_m(0.319705, 0.525146, 0.578515, 0.699846);
  EXPECT_LT(distance(exact_bands(paper_crystal(), {0.5, 0.5}, 4), super_gaussian_at_m), 1e-6);

  const crystal::Crystal dielectric{Lattice::triangular(),
                                    {{Vec2::Zero(), 0.2, {12}, crystal::Profile::kCylinder}}};
  const Eigen::Vector3d with_dirac_point(0.274419, 0.489842, 0.489842);
  EXPECT_LT(distance(exact_bands(dielectric, {2.0 / 3, 1.0 / 3}, 3), with_dirac_point), 1e-6);
}

TEST(BandsReference, AStatedFigureHoldsToItsLastDigit) {
  EXPECT_TRUE(rounds_to(0.9904, "0.990"));
  EXPECT_FALSE(rounds_to(0.9906, "0.990"));
  EXPECT_FALSE(rounds_to(-17.26, "-17.2"));
  EXPECT_TRUE(rounds_to_at_most(2.14e-5, "2.1e-5"));
  EXPECT_FALSE(rounds_to_at_most(2.16e-5, "2.1e-5"));
  EXPECT_TRUE(rounds_to_at_least(1.6e4, "2e4"));
  EXPECT_FALSE(rounds_to_at_least(1.4e4, "2e4"));
  EXPECT_FALSE(rounds_to_at_most(std::nan(""), "1"));
}

}  // namespace
}  // namespace gyrowave::bands
