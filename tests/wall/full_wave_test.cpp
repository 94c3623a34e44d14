// The full-wave strip against a formula, and against the finite elements in tests/support.
#include "gyrowave/compat/full_wave.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "gyrowave/core/random.hpp"
#include "gyrowave/strip/modes/modes.hpp"
#include "support/finite_elements.hpp"
#include "support/fixtures.hpp"
#include "support/random_crystal.hpp"
#include "support/stated_figures.hpp"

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

TEST(Wall, FullWaveEdgeModesMatchFiniteElements) {
  const FullWave section(paper_crystal(), 3, 0.5, FullWave::default_resolution(paper_crystal()));
  const Interval in_gap{0.53, 0.568};
  const auto exact_at = [&](double kx) {
    constexpr int kDegree = 7;  // it errs by 1e-6 here, and takes less than half of the time
    return finite_element_strip(paper_crystal(), 7, 0.5, kx, in_gap, kDegree).at(0);
  };
  for (const auto& [kx, stated] : {std::pair{1.5, "0.5600"}, {2.0, "0.5484"}}) {
    const std::vector<Mode> modes = strip::solve_modes(section, kx, in_gap);
    const FiniteElementMode exact = exact_at(kx);
    ASSERT_EQ(modes.size(), 1U);
    EXPECT_EQ(modes[0].side, strip::Side::kTop);
    EXPECT_GT(exact.height, 2);
    EXPECT_PRED2(rounds_to, modes[0].frequency, stated);
    EXPECT_PRED2(rounds_to_at_most, std::abs(modes[0].frequency - exact.frequency), "2e-5");
    if (kx == 2) {
      const double step = 1e-4;
      const double velocity = -kTwoPi * (exact_at(kx + step).frequency - exact.frequency) / step;
      EXPECT_PRED2(rounds_to, modes[0].velocity, "0.138");
      EXPECT_PRED2(rounds_to_at_most, std::abs(modes[0].velocity - velocity), "3e-5");
    }
  }
}

TEST(Wall, OnFerriteCylindersTheFullWaveErrorIsLargerButWithinItsEstimate) {
  // The full-wave strip smooths the surface of a cylinder, where the finite elements follow it.
  const crystal::Crystal crystal = yig_cylinders();
  const Interval in_gap{0.545, 0.57};
  const double exact = finite_element_strip(crystal, 3, 0.5, 1.5, in_gap).at(0).frequency;
  const auto error_at = [&](double resolution) {
    const FullWave section(crystal, 1, 0.5, resolution);
    return std::abs(strip::solve_modes(section, 1.5, in_gap).at(0).frequency - exact);
  };
  const double usual = FullWave::default_resolution(crystal);
  EXPECT_PRED2(rounds_to_at_most, error_at(usual), "6e-4");
  // The estimate solves a finer strip, which would be slow at the default resolution.
  const double coarse = 0.6 * usual;
  EXPECT_LT(error_at(coarse), strip::full_wave_error(self(), crystal, 0.5, coarse, 1.5, in_gap));
}

TEST(Wall, FullWaveStripsOfSeededCrystalsMatchFiniteElements) {
  constexpr int kRows = 3;
  for (int seed = 0; seed < sample_size(5); ++seed) {
    SCOPED_TRACE(seed);
    const crystal::Crystal crystal = random_one_rod_crystal(seed);
    const double metal = 0.42 + 0.33 * hashed_uniform({seed, -1});
    const double kx = kPi * (2 * hashed_uniform({seed, -2}) - 1);
    // The modes up to the bulk's third band. Both lists start at the lowest, so they pair up.
    const double highest = finite_element_bands(crystal, {kx / kTwoPi, 0}, 3, 5)[2];
    const std::vector<FiniteElementMode> exact =
        finite_element_strip(crystal, kRows, metal, kx, {0, highest});
    const FullWave section(crystal, kRows / 2, metal, FullWave::default_resolution(crystal));
    const std::vector<Mode> modes = strip::solve_modes(section, kx, Interval{0, 1.01 * highest});
    ASSERT_GE(exact.size(), 4U);
    ASSERT_GE(modes.size(), exact.size());

    double error = 0;
    for (std::size_t i = 0; i < exact.size(); ++i)
      error = std::max(error, std::abs(modes[i].frequency / exact[i].frequency - 1));
    EXPECT_PRED2(rounds_to_at_most, error, crystal.has_cylinders() ? "2.6e-3" : "5.3e-4");
    if (sample_size(0) > 0)
      fmt::print("seed {:3}: {:2} modes, error {:.1e}\n", seed, exact.size(), error);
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
