// What `check` and `run` refuse, and what `check` says that a run needs.
#include <gtest/gtest.h>

#include "app/harness.hpp"
#include "gyrowave/app/case/load.hpp"
#include "gyrowave/app/case/preflight.hpp"
#include "gyrowave/app/estimates/disk.hpp"
#include "gyrowave/app/estimates/memory.hpp"
#include "gyrowave/app/estimates/run_time.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::app {
namespace {

using namespace fixtures;
using Overrides = std::vector<std::string>;

Outcome check_in(const Workspace& work, const Overrides& overrides) {
  std::vector<std::string> arguments{"check", work / "case.toml", "-o", work / "out"};
  for (const std::string& assignment : overrides)
    arguments.insert(arguments.end(), {"--set", assignment});
  return call(arguments);
}

Case case_of(const std::filesystem::path& path, const Overrides& overrides = {}) {
  Request request;
  request.case_path = path;
  request.overrides = overrides;
  return load_case(world(), read_case(world(), request, silent()), path, silent());
}

const std::string right_half = "evolve.defect=[{x=[0, 9], y=[-9, 9]}]";
const std::string packet = "evolve.envelope={kx=2.36, frequency=0.555, width=1, centre=3}";

TEST(AppParallel, WhatDoesNothingIsRefusedByCheckAndByRunBeforeAnyResult) {
  const Workspace work = Workspace::warm();
  for (const auto& [overrides, message] : std::vector<std::pair<Overrides, std::string>>{
           {{"evolve.defect.x=[1.6, 1.9]"}, "evolve.defect[0]: no orbital of the domain"},
           {{"evolve.defect=[{x=[2.1, 2.2], y=[1, 1]}]"}, "the nearest is at (2.0000, 1.0000)"},
           {{"evolve.defect.y=[45, 80]"}, "evolve.defect[0]: it lies outside"},
           {{"evolve.defect=[{polygon=[[0.2, 0], [0.2, 1], [0.2, 3]]}]"}, "lie on one line"},
           {{"evolve.defect=[{polygon=[[4, 9], [9, 3], [9, 9]]}]"}, "evolve.defect[0]: no orbital"},
           {{"evolve.source.at=[-0.5, 3]"}, "evolve.source[0].at: no free orbital"},
           {{"evolve.source.amplitude=0"}, "evolve.source[0].amplitude"},
           {{"evolve.source.duration=2", "evolve.source.delay=50"}, "evolve.source[0].delay"},
           {{right_half, "evolve.probe.at=[4, 0]"}, "evolve.probe[0].at: the field"},
           {{right_half, "evolve.line=[{from=[3.2, -9], to=[3.2, 9]}]"},
            "evolve.line[0]: it crosses no"},
           {{"evolve.probe.at=[0, 0]", "evolve.probe_interval=3"}, "evolve.probe_interval"},
           {{"evolve.absorber.sides=[]"}, "evolve.absorber.sides"},
           {{right_half, "evolve.absorber={sides=['right'], depth=2}"},
            "evolve.absorber: its layers"},
           {{right_half, "evolve.region.columns=[2, 4]"}, "evolve.region: no orbital"},
           {{"evolve.defect=[{x=[0, 9], y=[1, 9]}]", packet}, "evolve.envelope.centre: only"},
           {{"wall.cut=[-5, -5]", "evolve.source=[]", "evolve.defect=[]", packet}, "wall.cut"}}) {
    for (const Outcome& outcome : {check_in(work, overrides), work.run(overrides)}) {
      EXPECT_EQ(outcome.status, 2) << overrides.back();
      EXPECT_TRUE(has(outcome.err, message)) << outcome.err;
      EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
    }
  }
  EXPECT_FALSE(std::filesystem::exists(work / "out/summary.json"));
}

TEST(App, WhatDoesLittleIsOnlyWarnedOf) {
  const Workspace work = Workspace::warm();
  for (const auto& [overrides, warning] : std::vector<std::pair<Overrides, std::string>>{
           {{"evolve.defect=[{x=[1, 3], y=[0, 99]}, {x=[2, 2], y=[1, 1]}]"},
            "evolve.defect[1]: it adds"},
           {{"evolve.defect=[{polygon=[[2, 0], [2, 1], [2, 3]]}]"}, "on one line"},
           {{"evolve.probe.at=[2, 0]"}, "inside evolve.defect[0]"},
           {{"evolve.source.amplitude=0", packet}, "this source is off"},
           {{"evolve.source.duration=20"}, "before this pulse peaks"},
           {{"evolve.periodic=true", "evolve.absorber.depth=2"}, "in a ring"},
           {{"evolve.disorder.missing=1e-9"}, "no rod of the domain is missing"},
           {{"evolve.defect=[{x=[0, 9], y=[-9, -1]}]", packet, "evolve.disorder.strength=0"},
            ""}}) {
    const Outcome outcome = check_in(work, overrides);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_TRUE(warning.empty() ? outcome.err.empty() : has(outcome.err, warning)) << outcome.err;
  }
  EXPECT_EQ(work.run({"evolve.probe.at=[2, 0]"}).status, 0);
  EXPECT_TRUE(has(work.summary()["evolve"]["warnings"].dump(), "inside evolve.defect[0]"));
}

TEST(App, WithNoStoredModelADoubtIsSettledByBuildingOne) {
  const Workspace work;
  const Overrides misplaced{"evolve.source.at=[-0.5, 3]"};
  EXPECT_EQ(check_in(work, misplaced).status, 2);
  EXPECT_FALSE(std::filesystem::exists(work / "out"));
  EXPECT_EQ(work.run(misplaced).status, 2);
  EXPECT_FALSE(std::filesystem::exists(work / "out/bands.h5"));

  const std::string shipped = GYROWAVE_SOURCE_DIR "/input/transmission.toml";
  EXPECT_FALSE(needs_model_to_judge(case_of(shipped), silent()));
  EXPECT_TRUE(has(call({"check", shipped, "-o", work / "out"}).out, "# Not checked"));
  for (const char* doubtful : {"evolve.source.at=[-15.5, 11]", "evolve.defect.x=[3.6, 3.9]",
                               "model.orbitals=3", "model.reach=0.1", "evolve.probe_interval=0.9"})
    EXPECT_TRUE(needs_model_to_judge(case_of(shipped, {doubtful}), silent())) << doubtful;
}

TEST(App, CheckShowsAFerritesPermeabilityInACaseThatGivesTheSameResult) {
  const Workspace work(
      "crystal = {frequency_ghz = 4.28, rod = [{radius = 0.11, epsilon = 15, bias_oe = 1600, "
      "saturation_gauss = 1810}]}\nbands = {resolution = 6, mesh = 0, path_points = 4}");
  const std::string printed = check_in(work, {}).out;
  EXPECT_TRUE(has(printed, "# mu = 13.9") && has(printed, "# kappa = 12.3")) << printed;
  EXPECT_FALSE(has(printed, "\nmu = "));
  work.run();
  const Workspace copy(printed);
  for (const std::filesystem::path& path : {copy / "case.toml", work / "out/resolved.toml"})
    EXPECT_TRUE(has(call({"run", path, "-o", work / "out"}).out, "bands: reused"));
}

double bytes_in(const std::filesystem::path& folder, const std::string& prefix) {
  double bytes = 0;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (entry.path().filename().string().starts_with(prefix))
      bytes += static_cast<double>(entry.file_size());
  }
  return bytes;
}

TEST(App, TheDiskEstimateMatchesTheFiles) {
  const Workspace work = Workspace::warm();
  const Overrides overrides{"strip={half_width=8, kx=3, census=false}", "evolve.half_length=20",
                            "evolve.snapshot_every=0.5", "evolve.probe.at=[0, 0]",
                            "evolve.probe_interval=1e-4"};
  ASSERT_EQ(work.run(overrides).status, 0);
  const std::vector<StageDisk> stages =
      estimate_disk(case_of(work / "case.toml", overrides), nullptr, false);
  EXPECT_NEAR(stages.at(2).result / bytes_in(work / "out", "strip.h5"), 1, 0.2);
  const StageDisk& evolve = stages.at(3);
  EXPECT_NEAR(evolve.result / bytes_in(work / "out", "evolve.h5"), 1, 0.02);
  EXPECT_NEAR(evolve.checkpoint / bytes_in(work / "out/checkpoints", "checkpoint"), 1, 0.1);
  // Five snapshots of 41 × 9 cells, with 4 amplitudes and 64 values of the field in each. Only the
  // samples and one batch, of a mebibyte and up to a snapshot more, are on the disk twice.
  EXPECT_NEAR((evolve.peak() - evolve.kept()) / ((1 << 20) + 16 * (41 * 9 * 68 + 20001)), 1, 0.03);
}

TEST(AppParallel, ARunThatCannotFitOnTheDiskDoesNotStart) {
  const Workspace work;
  // These samples take 320 TB.
  std::string probes = "evolve.probe=[";
  for (int i = 0; i < 1000; ++i) probes += "{at=[0, 0]},";
  const Outcome outcome = work.run({probes + "]", "evolve.probe_interval=2.1e-10"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_TRUE(has(outcome.err, "evolve.probe_interval: the run needs")) << outcome.err;
  EXPECT_FALSE(std::filesystem::exists(work / "out/bands.h5"));
}

TEST(App, WhatAResumedRunHasWrittenCountsTowardsItsDiskSpace) {
  const StageDisk stage{"evolve", "key", "", 100, 80, 5, 3};
  EXPECT_THROW(require_disk({{stage, {}}}, 189), InputError);
  EXPECT_NO_THROW(require_disk({{stage, {}}}, 190));
  EXPECT_NO_THROW(require_disk({{stage, {70}}}, 120));
  EXPECT_NO_THROW(require_disk({{stage, {0, 50, true}}}, 150));
  EXPECT_THROW(require_disk({{stage, {0, 50, false}}}, 150), InputError);
}

TEST(AppParallel, ALackOfMemoryNamesTheStageAndTheKey) {
  const Workspace work;
  const Case input = case_of(work / "case.toml");
  const std::string message = error_of([&] {
    explaining_memory(world(), input, "evolve",
                      [] { world().on_root([] { throw std::bad_alloc(); }); });
  });
  EXPECT_TRUE(message.starts_with("the evolve stage ran out of memory")) << message;
  EXPECT_TRUE(has(message, " MB on each rank. Lower evolve.half_length")) << message;
}

TEST(App, TheEstimatedTimeFollowsTheWork) {
  const auto seconds = [](const std::string& stage, const Overrides& overrides, int ranks = 1) {
    return estimate_time(case_of(GYROWAVE_SOURCE_DIR "/input/paper.toml", overrides), nullptr,
                         stage)
        .on(ranks);
  };
  const double on_one_rank = seconds("evolve", {"evolve.until=7e4"});
  EXPECT_NEAR(seconds("evolve", {"evolve.until=7e5"}) / on_one_rank, 10, 1);
  EXPECT_NEAR(seconds("evolve", {"evolve.until=7e4"}, 4) / on_one_rank, 0.25, 0.05);
  EXPECT_NEAR(
      seconds("strip", {"strip.half_width=700"}) / seconds("strip", {"strip.half_width=350"}), 8,
      1);
  EXPECT_EQ(format_order(23), "20 s");
  EXPECT_EQ(format_order(1e4), "3 h");
}

}  // namespace
}  // namespace gyrowave::app
