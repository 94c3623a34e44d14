#include <gtest/gtest.h>

#include "gyrowave/core/error.hpp"
#include "gyrowave/crystal/symmetry.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::crystal {
namespace {

using namespace fixtures;

TEST(Crystal, RadiusIsTheHalfWidthAtHalfMaximum) {
  EXPECT_NEAR(paper_crystal().at({3.11, -2}).epsilon, 8, 1e-9);
  EXPECT_NEAR(paper_crystal().at({0, 0}).mu_tilde(), 3.0171, 1e-4);
  EXPECT_NEAR(paper_crystal().at({0, 0}).eta(), -0.2936, 1e-4);
}

TEST(Crystal, RefusesOverlapsThatAddUpToNoMaterial) {
  const Rod hole{Vec2::Zero(), 0.2, {0.2, 1, 0}};
  EXPECT_THROW((Crystal{Lattice(), {hole, hole}}.sample(8, 8)), InputError);
}

TEST(Crystal, FindsItsRotation) {
  EXPECT_EQ(find_rotation(paper_crystal()).order, 4);
  EXPECT_EQ(find_rotation(quick_crystal(Lattice({1, 0}, {0, 1.2}))).order, 2);
  Crystal honeycomb = quick_crystal(Lattice::triangular());
  honeycomb.rods.push_back({{0.5, 0.288675}, 0.2, honeycomb.rods[0].material});
  EXPECT_EQ(find_rotation(honeycomb).order, 6);
  honeycomb.rods[1].radius = 0.1;
  EXPECT_EQ(find_rotation(honeycomb).order, 3);
  honeycomb.rods[1].centre[0] = 0.4;
  EXPECT_EQ(find_rotation(honeycomb).order, 1);
}

}  // namespace
}  // namespace gyrowave::crystal
