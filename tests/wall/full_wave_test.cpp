// The full-wave strip of release 0.1, which programs of that release may still use.
#include "gyrowave/compat/full_wave.hpp"

#include <gtest/gtest.h>

#include "gyrowave/strip/modes/modes.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::wall {
namespace {

using namespace fixtures;

using strip::FullWave;
using strip::Mode;

TEST(Wall, AnEmptyGuideHasItsAnalyticModes) {
  const Lattice lattice({1, 0}, {0.3, 0.8});
  const double width = 2 * 0.8 + 2 * 0.6;
  const FullWave guide({lattice, {}, 2.25}, 1, 0.6, 8);
  const std::vector<Mode> modes = strip::solve_modes(guide, 1.0, Interval{0.05, 0.5});
  ASSERT_EQ(modes.size(), 4U);
  for (int j = 0; j < 4; ++j) {
    const double q = std::hypot(1.0, kPi * (j + 1) / width);
    EXPECT_NEAR(modes[j].frequency, q / 1.5 / kTwoPi, 1e-8);
    EXPECT_NEAR(modes[j].velocity, -1 / q / 1.5, 1e-7);
  }
  const RealMatrix heights = guide.sample_heights();
  for (Index i = 0; i < heights.size(); ++i) {
    const double exact = std::cos(kPi * 0.8 * heights(i) / width) * std::sqrt(2 / width / 2.25);
    EXPECT_NEAR(std::abs(modes[0].profile(i * FullWave::kSamples + 5)), exact, 1e-5);
  }
}

TEST(Wall, CylindersOnAnObliqueCellGiveTheSameStrip) {
  // With a₂ sheared by a whole a₁, the rods are where they were.
  const auto frequencies_on = [](const Lattice& lattice) {
    const FullWave section({lattice, {{{0.1, 0.2}, 0.25, {9, 3, 2}, crystal::Profile::kCylinder}}},
                           1, 0.6, 12);
    std::vector<Complex> found;
    for (const Mode& mode : strip::solve_modes(section, 0.8, Interval{0.05, 0.3}))
      found.emplace_back(mode.frequency, mode.velocity / 10);
    return found;
  };
  EXPECT_GE(frequencies_on({}).size(), 3U);
  EXPECT_LT(distance(frequencies_on({{1, 0}, {-1, 1}}), frequencies_on({})), 2e-4);
}

}  // namespace
}  // namespace gyrowave::wall
