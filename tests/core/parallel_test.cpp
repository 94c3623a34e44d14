#include <gtest/gtest.h>

#include <fstream>

#include "gyrowave/core/error.hpp"
#include "gyrowave/parallel/groups.hpp"
#include "gyrowave/parallel/node.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::parallel {
namespace {

using namespace fixtures;

TEST(CoreShares, EveryIndexIsInTheShareOfItsPart) {
  for (Index count = 1; count < 30; ++count) {
    for (Index parts = 1; parts < 40; ++parts) {
      for (Index i = 0; i < count; ++i)
        EXPECT_TRUE(share(count, part_with(i, count, parts), parts).contains(i));
    }
  }
}

TEST(CoreParallel, NestedValuesTravelWhole) {
  using Value =
      std::tuple<std::string, std::vector<std::pair<int, RealVector>>, std::optional<double>>;
  const auto value = [](Index i) {
    return Value{std::string(i, 'a'),
                 std::vector(i % 3, std::pair(7, RealVector(RealVector::LinSpaced(i + 2, 0, 1)))),
                 i % 2 == 0 ? std::optional(0.5) : std::nullopt};
  };
  const std::vector<Value> all = world().map(11, value);
  for (Index i = 0; i < 11; ++i) EXPECT_TRUE(all.at(i) == value(i)) << i;
  Value shared = world().is_root() ? value(10) : Value();
  world().broadcast(shared);
  EXPECT_TRUE(shared == value(10));
}

TEST(CoreParallel, ADeliveryReachesItsRanksAlone) {
  const Communicator comm = world();
  const auto parcel = [](int from, int to) { return random_matrix(10 * from + to, from, to + 1); };
  std::map<int, Matrix> outgoing;
  for (int to = comm.rank(); to < comm.size(); ++to) outgoing[to] = parcel(comm.rank(), to);
  const std::map<int, Matrix> incoming = comm.deliver(outgoing);
  EXPECT_EQ(std::ssize(incoming), comm.rank() + 1);
  for (const auto& [from, matrix] : incoming)
    EXPECT_EQ(distance(matrix, parcel(from, comm.rank())), 0);
}

TEST(CoreParallel, AGroupsErrorReachesTheIdleRanks) {
  const Groups first(world(), 1, 1);
  EXPECT_EQ(error_of([&] { first.run([] { throw Error("no"); }); }), "no");
}

TEST(CoreNode, TheTightestControlGroupLimitsTheMemory) {
  const Scratch root(self());
  const auto write = [&](const std::string& name, const std::string& text) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  };
  EXPECT_GT(usable_memory(root / ""), 1e8);
  write("proc/self/cgroup", "0::/slurm/job_7/step_0\n");
  write("sys/fs/cgroup/slurm/job_7/memory.max", "5000\n");
  write("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n");
  EXPECT_EQ(usable_memory(root / ""), 5000);
  write("proc/self/cgroup", "5:cpu:/other\n4:memory:/job_8\n");
  write("sys/fs/cgroup/memory/job_8/memory.limit_in_bytes", "3000\n");
  EXPECT_EQ(usable_memory(root / ""), 3000);
}

}  // namespace
}  // namespace gyrowave::parallel
