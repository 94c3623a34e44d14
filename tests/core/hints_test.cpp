#include <gtest/gtest.h>

#include <cstdlib>

#include "gyrowave/io/hdf5.hpp"
#include "gyrowave/io/hints.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::io {
namespace {

using namespace fixtures;

/// Sets the hints on the root alone, as a launcher may leave them, while it lives.
struct RootHints {
  explicit RootHints(const char* text) {
    if (world().is_root()) setenv("GYROWAVE_MPIIO_HINTS", text, 1);
  }
  ~RootHints() { unsetenv("GYROWAVE_MPIIO_HINTS"); }
};

TEST(CoreParallel, EveryRankGivesMpiIoTheRootsHints) {
  EXPECT_EQ(MpiIoHints(world()).raw(), MPI_INFO_NULL);
  const RootHints given(" cb_buffer_size=1048576,romio_cb_write=enable; cb_config_list=*:2 ");
  const MpiIoHints hints(world());
  int count = 0;
  MPI_Info_get_nkeys(hints.raw(), &count);
  EXPECT_EQ(count, 3);
  std::array<char, 16> value{};
  MPI_Info_get(hints.raw(), "cb_config_list", value.size() - 1, value.data(), &count);
  EXPECT_STREQ(value.data(), "*:2");

  const Scratch scratch;
  File file = File::create(world(), scratch / "hinted.h5");
  file.write("numbers", std::vector{1.0, 2.0}, "1");
  file.close();
  EXPECT_EQ(File::open(world(), scratch / "hinted.h5").read<double>("numbers").at(1), 2);
}

TEST(CoreParallel, AHintWithoutAValueIsRefused) {
  for (const char* text : {"a=1 striping_factor", "striping_factor=", "=4"}) {
    const RootHints given(text);
    EXPECT_THROW(MpiIoHints{world()}, InputError) << text;
  }
}

}  // namespace
}  // namespace gyrowave::io
