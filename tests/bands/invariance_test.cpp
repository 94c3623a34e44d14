#include <gtest/gtest.h>

#include "gyrowave/bands/solver_cache.hpp"
#include "support/fixtures.hpp"
#include "support/random_crystal.hpp"

namespace gyrowave::bands {

namespace {

using namespace fixtures;

/// The gaps above the lowest `count` bands that are wider than 1%, with their Chern numbers.
std::vector<std::pair<Interval, std::optional<int>>> clear_gaps(const crystal::Crystal& crystal,
                                                                Index count) {
  SolverCache solvers(self(), crystal, 8, silent());
  const zone::Survey& survey = solvers.survey(crystal::Medium::kMagnetized, count, 12);
  std::vector<std::pair<Interval, std::optional<int>>> gaps;
  for (const zone::Gap& gap : survey.gaps) {
    if (gap.range.width() > 0.01 * gap.range.high)
      gaps.emplace_back(gap.range, survey.gap_chern(gap.above));
  }
  return gaps;
}

TEST(BandsInvariance, ScalingMovingAndDoublingASeededCrystalChangeNoGap) {
  int chiral_gaps = 0;
  for (const int seed : {0, 3, 9}) {
    const crystal::Crystal crystal = random_one_rod_crystal(seed);
    // Four times the permittivity halves every frequency.
    crystal::Crystal changed = crystal;
    changed.background *= 4;
    changed.rods[0].material.epsilon *= 4;
    changed.rods[0].centre = {0.37, -0.21};
    const Mat2& a = crystal.lattice.vectors();
    changed.lattice = {2 * a.col(0), a.col(1)};
    changed.rods.insert(changed.rods.begin(), changed.rods[0])->centre += a.col(0);

    const auto expected = clear_gaps(crystal, 3);
    const auto found = clear_gaps(changed, 6);
    ASSERT_EQ(found.size(), expected.size()) << seed;
    for (std::size_t i = 0; i < found.size(); ++i) {
      // The two cells have different plane waves, at a low cutoff.
      EXPECT_NEAR(2 * found[i].first.low, expected[i].first.low, 1e-3) << seed;
      EXPECT_NEAR(2 * found[i].first.high, expected[i].first.high, 1e-3) << seed;
      EXPECT_EQ(found[i].second, expected[i].second) << seed;
      chiral_gaps += expected[i].second.value() != 0 ? 1 : 0;
    }
  }
  EXPECT_GT(chiral_gaps, 0);
}

}  // namespace

}  // namespace gyrowave::bands
