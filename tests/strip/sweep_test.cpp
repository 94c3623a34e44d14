#include <gtest/gtest.h>
#include "gyrowave/strip/stage.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::strip {

namespace {

using namespace fixtures;

struct Swept {
  Strip strip;
  std::vector<Complex> profiles;
  std::vector<Index> first_rows;
  int stops = 0;
};

Swept sweep_on(const parallel::Communicator& comm, const model::LatticeModel& model,
               const Settings& settings, std::optional<double> walltime = {}) {
  const Scratch scratch(comm);
  const io::Journal journal(comm, scratch / "checkpoints", "test", {});
  for (Swept result;; ++result.stops) {
    io::File file = io::File::create(comm, scratch / "strip.h5");
    try {
      const SolvedStrip strip =
          compute(model, {}, settings, {journal, silent(), parallel::StopRule(walltime)});
      write(file, strip);
      result.strip = static_cast<const Strip&>(strip);
    } catch (const parallel::Stopped&) {
      continue;
    }
    result.profiles = file.read<Complex>("profiles/amplitude");
    result.first_rows = file.read<Index>("profiles/first_row");
    return result;
  }
}

TEST(StripParallel, TheWholeSpectrumIsTheSameOnAnyRankCount) {
  Settings settings;
  settings.half_width = 8;
  settings.kx = {2.5, 3.0};
  const Swept shared = sweep_on(world(), chern_insulator(1), settings);
  EXPECT_EQ(shared.strip.modes.size(), 68U);
  EXPECT_LT(distance(shared.profiles, sweep_on(self(), chern_insulator(1), settings).profiles),
            1e-10);
}

TEST(StripParallel, ASplitMatrixAndAnInterruptedSweepChangeNothing) {
  Settings settings;
  settings.half_width = 1500;
  settings.variation = {0.01, 7, 0, true};
  settings.kx = {2.9, 3.0, 0.1, 3.3, 3.4, 3.2};
  settings.window = {0.44, 0.46};
  settings.profiles.cutoff = 1e-6;
  const Swept alone = sweep_on(self(), chern_insulator(1.2), settings);
  for (const int ranks : {2, 4}) {
    settings.ranks_per_kx = ranks;
    const Swept shared = sweep_on(world(), chern_insulator(1.2), settings, 1e-9);
    EXPECT_GE(shared.stops, 2);
    ASSERT_EQ(shared.strip.modes.size(), alone.strip.modes.size());
    for (std::size_t i = 0; i < alone.strip.modes.size(); ++i) {
      EXPECT_NEAR(shared.strip.modes[i].frequency, alone.strip.modes[i].frequency, 1e-12);
      EXPECT_NEAR(shared.strip.modes[i].velocity, alone.strip.modes[i].velocity, 1e-10);
      EXPECT_EQ(shared.strip.modes[i].branch, alone.strip.modes[i].branch);
    }
    EXPECT_LT(distance(shared.profiles, alone.profiles), 1e-9);
    EXPECT_EQ(shared.first_rows, alone.first_rows);
  }
  EXPECT_LT(alone.profiles.size(), 100 * alone.first_rows.size());
}

TEST(StripParallel, BranchesKeepTheirWallWhereTheyCross) {
  Settings settings;
  settings.half_width = 20;
  settings.kx = {kPi + 0.2, kPi - 0.2, kPi, kPi + 0.1};
  settings.window = {0.43, 0.47};
  const std::vector<Mode> modes = sweep_on(world(), chern_insulator(1.2), settings).strip.modes;
  ASSERT_EQ(modes.size(), 8U);
  for (const Mode& mode : modes)
    EXPECT_EQ(mode.branch == modes[0].branch, mode.side == modes[0].side);
  EXPECT_EQ(std::ranges::max(modes, {}, &Mode::branch).branch, 1);
}

TEST(StripParallel, TooManyModesAreRefusedWithTheirCount) {
  Settings settings;
  settings.half_width = 1000000;
  settings.kx = {0};
  settings.window = {0.1, std::sqrt(3 - 1e-7) / kTwoPi};
  EXPECT_TRUE(error_of([&] {
                sweep_on(world(), membrane(1), settings);
              }).starts_with("strip.window: at kx = 0 it holds 1000000 modes"));
}

}  // namespace

}  // namespace gyrowave::strip
