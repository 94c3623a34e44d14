// Checks of the finite elements in tests/support, with which the full-wave strips are compared.
#include <gtest/gtest.h>

#include "support/finite_elements.hpp"
#include "support/fixtures.hpp"
#include "support/random_crystal.hpp"
#include "support/stated_figures.hpp"

namespace gyrowave::wall {
namespace {

using namespace fixtures;

TEST(WallReference, FiniteElementsGiveTheModesOfAnEmptyGuide) {
  // The rods are made of the background, so they only curve the mesh.
  const crystal::Crystal empty{Lattice({1, 0}, {0.3, 0.8}),
                               {{Vec2::Zero(), 0.2, {2.25}, crystal::Profile::kCylinder}},
                               2.25};
  const double width = 2 * 0.8 + 2 * 0.6;
  const std::vector<FiniteElementMode> modes = finite_element_strip(empty, 3, 0.6, 1, {0, 0.5});
  ASSERT_EQ(modes.size(), 4U);
  for (int j = 0; j < 4; ++j) {
    EXPECT_NEAR(modes[j].frequency, std::hypot(1.0, kPi * (j + 1) / width) / 1.5 / kTwoPi, 1e-10);
    EXPECT_NEAR(modes[j].height, 0, 1e-6);
  }
}

TEST(WallReference, FiniteElementsConvergeExponentiallyFromAbove) {
  for (const crystal::Crystal& crystal : {paper_crystal(), yig_cylinders()}) {
    const auto edge_mode = [&](int degree) {
      return finite_element_strip(crystal, 2, 0.5, 1.5, {0.545, 0.565}, degree).at(0).frequency;
    };
    const double converged = edge_mode(11);
    double error = edge_mode(3) - converged;
    for (const int degree : {5, 7, kElementDegree}) {
      const double smaller = edge_mode(degree) - converged;
      EXPECT_GT(smaller, 0) << degree;
      EXPECT_LT(smaller, error / 10) << degree;
      error = smaller;
    }
    EXPECT_PRED2(rounds_to_at_most, error, "1e-7");
  }
}

TEST(WallReference, FiniteElementsMatchValuesFromASeparateProgram) {
  // They were computed outside this project, and are given to six digits.
  for (const auto& [kx, frequency] : {std::pair{1.5, 0.557451}, {2.0, 0.547925}}) {
    const std::vector<FiniteElementMode> modes =
        finite_element_strip(yig_cylinders(), 11, 0.5, kx, {0.53, 0.573});
    ASSERT_EQ(modes.size(), 1U);
    EXPECT_NEAR(modes[0].frequency, frequency, 1e-6);
    // The sign of κ decides at which wall the mode lies, and changes no frequency.
    EXPECT_NEAR(modes[0].height, 5, 0.5);
  }
}

TEST(WallReference, FiniteElementsRefuseARodThatReachesTheMetal) {
  EXPECT_NE(error_of([] { finite_element_strip(paper_crystal(), 3, 0.15, 1, {0, 0.5}); }), "");
}

}  // namespace
}  // namespace gyrowave::wall
