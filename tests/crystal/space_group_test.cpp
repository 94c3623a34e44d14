#include "gyrowave/crystal/space_group.hpp"

#include <gtest/gtest.h>

#include "support/fixtures.hpp"

namespace gyrowave::crystal {

namespace {

using namespace fixtures;

/// The symmetries without and with time reversal. Each must leave the material as it is.
std::pair<int, int> checked_counts(const Crystal& crystal, double tolerance = 1e-9) {
  std::pair<int, int> counts;
  for (const Operation& g : space_group(crystal)) {
    ++(g.reverses_time ? counts.second : counts.first);
    for (const Complex z : Vector(random_matrix(3, 20, 1))) {
      const Vec2 r(z.real(), z.imag());
      const double sign = g.reflects() == g.reverses_time ? 1 : -1;
      EXPECT_NEAR(crystal.at(g(r)).epsilon, crystal.at(r).epsilon, tolerance);
      EXPECT_NEAR(crystal.at(g(r)).kappa, sign * crystal.at(r).kappa, tolerance);
    }
  }
  return counts;
}

TEST(CrystalSpaceGroup, ABiasLeavesMirrorsOnlyWithTimeReversal) {
  Crystal crystal = quick_crystal(Lattice({0.6, 0.8}, {-0.2, 1.4}));  // square, turned and sheared
  crystal.rods[0].centre = {0.31, -0.2};
  EXPECT_EQ(checked_counts(crystal), std::pair(4, 4));
  for (const Operation& g : space_group(crystal)) EXPECT_EQ(g.reflects(), g.reverses_time);
  crystal.rods[0].material.kappa = 0;
  EXPECT_EQ(checked_counts(crystal), std::pair(8, 8));
  EXPECT_EQ(checked_counts(quick_crystal(Lattice({1, 0}, {0.5, 0.7}))), std::pair(2, 2));
  EXPECT_EQ(checked_counts(quick_crystal(Lattice({1, 0}, {0.2, 1.1}))), std::pair(2, 0));
}

TEST(CrystalSpaceGroup, FindsTranslationsGlidesAndOppositeBiases) {
  Crystal doubled = quick_crystal(Lattice({2, 0}, {0, 1}));
  doubled.rods.push_back({{1, 0}, doubled.rods[0].radius, doubled.rods[0].material});
  EXPECT_EQ(checked_counts(doubled), std::pair(4, 4));
  doubled.rods[1].centre = {1, 0.2};  // a zigzag chain: a mirror one way, and a glide the other
  EXPECT_EQ(checked_counts(doubled), std::pair(2, 2));

  const Crystal opposite{Lattice::triangular(),
                         {{{0, 0}, 0.2, {9, 3, 2}}, {{0, 1 / std::sqrt(3.0)}, 0.2, {9, 3, -2}}}};
  EXPECT_EQ(checked_counts(opposite), std::pair(6, 6));
}

TEST(CrystalSpaceGroup, FourDigitsAreEnough) {
  const Crystal typed{Lattice({1, 0}, {0.5, 0.866}),
                      {{{0, 0}, 0.2, {9, 3, 2}}, {{0.5, 0.2887}, 0.2, {9, 3, 2}}}};
  EXPECT_EQ(checked_counts(typed, 0.02), std::pair(6, 6));
}

TEST(CrystalSpaceGroup, TheLaterOfTwoOverlappingCylindersCounts) {
  const auto cylinder = [](double x, double epsilon) {
    return Rod{{x, 0}, 0.15, {epsilon}, Profile::kCylinder};
  };
  EXPECT_EQ(checked_counts({{}, {cylinder(-0.2, 4), cylinder(0.2, 4), cylinder(0, 9)}}),
            std::pair(4, 4));
  EXPECT_EQ(checked_counts({{}, {cylinder(-0.2, 4), cylinder(0, 9), cylinder(0.2, 4)}}),
            std::pair(2, 2));
}

}  // namespace

}  // namespace gyrowave::crystal
