#include <gtest/gtest.h>

#include "gyrowave/core/random.hpp"
#include "gyrowave/strip/strip.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::strip {
namespace {

using namespace fixtures;

TEST(Strip, MembraneHasItsAnalyticModes) {
  const double kx = 0.7;
  const std::vector<Mode> modes = solve_modes({membrane(1), 6, {}}, kx, {});
  ASSERT_EQ(modes.size(), 13U);
  for (int j = 0; j < 13; ++j) {
    const double omega = std::sqrt(5 - 2 * std::cos(kx) - 2 * std::cos(kPi * (j + 1) / 14));
    EXPECT_NEAR(modes[j].frequency, omega / kTwoPi, 1e-13);
    EXPECT_NEAR(modes[j].velocity, -std::sin(kx) / omega, 1e-12);
    EXPECT_EQ(modes[j].side, Side::kBulk);
  }
}

TEST(Strip, RandomWindowsHoldWhatADenseSolverFinds) {
  for (int seed = 0; seed < 16; ++seed) {
    const auto draw = [&](int which) { return hashed_uniform({seed, which}); };
    const bool hermitian = seed % 4 != 0;
    const Geometry geometry(random_model(seed, 1 + seed % 3, 1 + draw(0), hermitian),
                            hermitian ? 1 + std::lround(99 * draw(1)) : 25, {draw(2), draw(3)});
    const double kx = kTwoPi * draw(4);
    const Matrix dense = geometry.matrix(kx).dense();
    const Vector all = (hermitian ? Vector(eigenvalues_hermitian(dense)) : eig(dense).values)
                           .unaryExpr(&to_frequency);
    const double low =
        all.real().minCoeff() + draw(5) * (all.real().maxCoeff() - all.real().minCoeff());
    const Interval window{low, low + 0.03 * draw(6)};
    std::vector<double> expected;
    for (const Complex f : all) {
      if (window.contains(f.real())) expected.push_back(f.real());
    }
    std::ranges::sort(expected);
    const std::vector<Mode> modes = solve_modes(geometry, kx, window);
    ASSERT_EQ(modes.size(), expected.size()) << seed;
    for (std::size_t i = 0; i < modes.size(); ++i)
      EXPECT_NEAR(modes[i].frequency, expected[i], 1e-10) << seed;
  }
}

TEST(Strip, AWindowAmongBulkModesOfAWideStripMissesNone) {
  const Interval window{std::sqrt(2.9) / kTwoPi, std::sqrt(3.3) / kTwoPi};
  Index expected = 0;
  for (int j = 1; j <= 801; ++j)
    expected += window.contains(std::sqrt(3 - 2 * std::cos(kPi * j / 802)) / kTwoPi) ? 1 : 0;
  EXPECT_EQ(std::ssize(solve_modes({membrane(1), 400, {}}, 0, window)), expected);
}

TEST(Strip, DegenerateModesAreSeparatedByWall) {
  // At kx = π both edge modes have ω² = 8 and |dω²/dkx| = 1.
  for (const Index half_width : {12, 300}) {
    const std::vector<Mode> modes =
        solve_modes({chern_insulator(1.1), half_width, {}}, kPi, Interval{0.44, 0.46});
    ASSERT_EQ(modes.size(), 2U);
    EXPECT_EQ(static_cast<int>(modes[0].side) * static_cast<int>(modes[1].side), -1);
    EXPECT_NEAR(modes[0].velocity * modes[1].velocity, -1.0 / 32, 1e-9);
  }
}

TEST(StripPaper, HasThePapersEdgeMode) {
  for (const Index half_width : {25, 2000}) {
    const Geometry geometry(paper_model().lattice_model, half_width, {});
    const Mode mode = nearest_mode(geometry, 2.36, 0.555);
    EXPECT_EQ(mode.side, Side::kTop);
    EXPECT_NEAR(mode.frequency, 0.55552, 1e-5);
    EXPECT_NEAR(mode.velocity, 0.0783, 1e-4);
    const double fall = nearest_mode(geometry, 2.3599, 0.555).frequency -
                        nearest_mode(geometry, 2.3601, 0.555).frequency;
    EXPECT_NEAR(mode.velocity, kTwoPi * fall / 2e-4, 1e-7);
  }
  const Geometry geometry(paper_model().lattice_model, 25, {});
  EXPECT_NEAR(nearest_mode(geometry, 2.0, 0.56).frequency, 0.5604, 1e-4);
}

TEST(StripPaper, TableOneHoldsForEveryTermination) {
  const model::Model& model = paper_model();
  for (const model::Cut cut : {model::Cut{0, 0}, {0.5, 0}, {0.5, 0.5}}) {
    for (const auto& [gap, chern] : {std::pair{0, 0}, {1, 1}, {2, -1}}) {
      const zone::Gap& found = model.certificate.survey.gaps.at(gap);
      const Census census =
          count_chiral_modes(self(), model.lattice_model, cut, {found.above, found.range, chern});
      EXPECT_EQ(census.top.net(), chern);
      EXPECT_EQ(census.bottom.net(), chern);
      if (cut.bottom == 0) {
        EXPECT_EQ(census.top.clockwise + census.top.anticlockwise, std::abs(chern));
      }
    }
  }
}

TEST(StripParallel, CensusIsTakenFromTheStripAndNotFromTheChernNumber) {
  const Interval gap{std::sqrt(7.0) / kTwoPi, std::sqrt(9.0) / kTwoPi};
  const Census census = count_chiral_modes(world(), chern_insulator(3), {}, {1, gap, 1});
  EXPECT_EQ(census.top.net(), 0);
  EXPECT_FALSE(census.agrees());
}

TEST(StripParallel, FileIsTheSameOnAnyRankCount) {
  const auto profiles_on = [](const parallel::Communicator& comm) {
    const Scratch scratch(comm);
    io::File file = io::File::create(comm, scratch / "strip.h5");
    Settings settings;
    settings.half_width = 8;
    settings.kx = {2.5, 3.0};
    EXPECT_EQ(run(comm, chern_insulator(1), {}, settings, file, silent()).modes.size(), 68U);
    return file.read<Complex>("profiles/amplitude");
  };
  EXPECT_LT(distance(profiles_on(world()), profiles_on(self())), 1e-10);
}

}  // namespace
}  // namespace gyrowave::strip
