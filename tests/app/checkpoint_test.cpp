#include <gtest/gtest.h>
#include <sys/resource.h>
#include "app/harness.hpp"
#include "gyrowave/io/lock.hpp"
#include "gyrowave/parallel/stop.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::app {

namespace {

using namespace fixtures;

const std::vector<std::string> long_run{"evolve.until=300",
                                        "evolve.snapshots=[20, 130, 300]",
                                        "evolve.checkpoint_every=50",
                                        "model.magnetic=false",
                                        "evolve.probe.at=[3, 3]",
                                        "evolve.line=[{from=[0.2, -9], to=[0.2, 9]}]",
                                        "evolve.spectrum.window=[0.5, 0.6]"};

std::vector<std::string> long_run_with(const std::string& assignment) {
  std::vector<std::string> all = long_run;
  all.push_back(assignment);
  return all;
}

std::vector<std::filesystem::path> checkpoints(const Workspace& work) {
  std::vector<std::filesystem::path> paths;
  for (const auto& entry : std::filesystem::directory_iterator(work / "out/checkpoints")) {
    if (entry.path().filename().string().starts_with("checkpoint")) paths.push_back(entry.path());
  }
  std::ranges::sort(paths);
  return paths;
}

void expect_unbroken(const Workspace& work) {
  const auto numbers_of = [](const Workspace& from) {
    const io::File file = io::File::open(self(), from / "out/evolve.h5");
    std::vector<Complex> all;
    for (const char* name : {"amplitude", "field", "probes/field"})
      std::ranges::copy(file.read<Complex>(name), std::back_inserter(all));
    for (const char* name : {"time", "probes/time", "lines/flux"})
      std::ranges::copy(file.read<double>(name), std::back_inserter(all));
    for (const double flux : file.read<double>("spectrum/flux")) all.emplace_back(flux / 1e5);
    return all;
  };
  static const std::vector<Complex> unbroken = [&] {
    const Workspace fresh = Workspace::warm("model.magnetic=false");
    fresh.run(long_run);
    return numbers_of(fresh);
  }();
  EXPECT_LT(distance(numbers_of(work), unbroken), 1e-10);
}

TEST(AppParallel, AWalltimeStopsARunAndTheSameCommandResumesIt) {
  const Workspace work = Workspace::warm("model.magnetic=false");
  int stops = 0;
  while (work.run(long_run, {"--walltime", "0.0001"}).status == 3 && stops < 100) ++stops;
  EXPECT_GT(stops, 5);
  expect_unbroken(work);
  EXPECT_EQ(checkpoints(work).size(), 2U);
  EXPECT_EQ(work.run(long_run, {"--walltime", "soon"}).status, 2);
}

TEST(AppParallel, ALargerUntilExtendsAFinishedRunPastADamagedCheckpoint) {
  const Workspace work = Workspace::warm("model.magnetic=false");
  work.run(long_run_with("evolve.until=100"));
  EXPECT_TRUE(has(work.run(long_run_with("evolve.until=200")).out, "resumed at t = 100"));
  world().on_root([&] {
    std::fstream file(checkpoints(work).back(), std::ios::in | std::ios::out | std::ios::binary);
    file.seekp(-5000, std::ios::end) << "one flipped word";
  });
  const Outcome last = work.run(long_run);
  EXPECT_TRUE(has(last.err, "is damaged"));
  EXPECT_TRUE(has(last.out, "resumed at t = 150"));
  expect_unbroken(work);
}

TEST(AppParallel, OtherSettingsAndAFullDiskCostNoCheckpoint) {
  const Workspace work = Workspace::warm("model.magnetic=false");
  work.run(long_run_with("evolve.until=100"));
  EXPECT_EQ(work.run(long_run_with("evolve.loss=0.1"), {"--walltime", "0.0001"}).status, 3);

  parallel::listen_for_stop();
  rlimit limit{};
  getrlimit(RLIMIT_FSIZE, &limit);
  const rlimit tight{60000, limit.rlim_max};
  setrlimit(RLIMIT_FSIZE, &tight);
  const Outcome full = work.run(long_run);
  setrlimit(RLIMIT_FSIZE, &limit);
  EXPECT_EQ(full.status, 1);
  EXPECT_TRUE(has(full.err, "disk may be full")) << full.err;

  EXPECT_TRUE(has(work.run(long_run).out, "resumed at t = 100"));
  expect_unbroken(work);
}

TEST(AppParallel, ASecondRunInAFolderIsRefused) {
  const Workspace work;
  std::optional<io::FolderLock> first;
  world().on_root([&] {
    std::filesystem::create_directory(work / "out");
    first.emplace(work / "out");
  });
  const Outcome second = work.run();
  EXPECT_EQ(second.status, 2);
  EXPECT_TRUE(has(second.err, "another run"));
}

TEST(AppParallel, ARegionLimitsWhatIsStored) {
  const Workspace work = Workspace::warm();
  work.run();
  const std::vector<Complex> whole =
      io::File::open(self(), work / "out/evolve.h5").read<Complex>("amplitude");
  const Json energy = work.summary()["evolve"]["snapshots"][0]["energy"];
  work.run({"evolve.region.rows=[4, 7]"});
  EXPECT_EQ(work.summary()["evolve"]["snapshots"][0]["energy"], energy);
  EXPECT_EQ(io::File::open(self(), work / "out/evolve.h5").read<Complex>("amplitude"),
            std::vector(whole.end() - 44, whole.end()));
}

}  // namespace

}  // namespace gyrowave::app
