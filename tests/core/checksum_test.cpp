#include "gyrowave/io/checksum.hpp"

#include <gtest/gtest.h>

#include <fstream>
#include <sstream>

#include "gyrowave/io/format.hpp"
#include "gyrowave/parallel/failure.hpp"
#include "gyrowave/parallel/petsc.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::io {
namespace {

using namespace fixtures;

Index stored_checksum(const std::filesystem::path& path, const std::string& name) {
  return File::open(self(), path).integer(name, "checksum");
}

/// Changes one bit at the first place where the file has these bytes.
void flip_bit_in(const std::filesystem::path& path, const std::string& bytes) {
  world().barrier();
  world().on_root([&] {
    std::ostringstream whole;
    whole << std::ifstream(path).rdbuf();
    std::string text = whole.str();
    text.at(text.find(bytes)) ^= 1;
    std::ofstream(path) << text;
  });
}

TEST(CoreParallel, AChecksumDoesNotDependOnHowTheArrayWasWritten) {
  const Scratch scratch;
  const Shape shape{6, 5, 2};
  const Matrix values = random_matrix(1, 10, 6);  // a column is one index of the first axis
  const parallel::Range mine = parallel::share(5, world().rank(), world().size());
  write_whole(world(), scratch / "a.h5", [&](File& file) {
    file.write("whole", shape, values.data(), "1");
    file.declare<Complex>("tiles", shape, "1");
    for (const Index first : {1, 0}) {
      const Matrix tile =
          values(Eigen::seqN(2 * mine.begin, 2 * mine.size()), Eigen::seqN(first, 3, 2));
      file.write_slab("tiles", {{first, mine.begin, 0}, {1, mine.size(), 2}, 3, 2}, tile.data());
    }
    file.write("twice", shape, random_matrix(2, 10, 6).data(), "1");
    file.write_slab("twice", {{0, 0, 0}, {world().is_root() ? 6 : 0, 5, 2}}, values.data());
    file.declare<double>("never", {700, 600}, "1");
    file.write("transposed", shape, Matrix(values.transpose()).data(), "1");
  });
  const Index whole = stored_checksum(scratch / "a.h5", "whole");
  EXPECT_EQ(stored_checksum(scratch / "a.h5", "tiles"), whole);
  EXPECT_EQ(stored_checksum(scratch / "a.h5", "twice"), whole);
  EXPECT_NE(stored_checksum(scratch / "a.h5", "transposed"), whole);
  EXPECT_EQ(find_damage(world(), {scratch / "a.h5"}).front(), "");
}

TEST(Core, TheSharesOfALargeArrayAddUpToItsChecksum) {
  const Scratch scratch(self());
  const RealVector values = RealVector::LinSpaced(Index{2} * 3 * 100001, 0, 1);
  write_whole(self(), scratch / "a.h5", [&](File& file) {
    file.write("x", {2, 3, 100001}, values.data(), "1");
  });
  const File file = File::open(self(), scratch / "a.h5");
  std::uint64_t sum = 0;
  for (Index part = 0; part < 3; ++part) sum += read_checksum(file, "x", part, 3);
  EXPECT_EQ(static_cast<Index>(sum), file.integer("x", "checksum"));
}

TEST(CoreParallel, OneChangedBitOfAnArrayOrOfALongSummaryIsFound) {
  const Scratch scratch;
  const std::vector<std::filesystem::path> paths{scratch / "0", scratch / "1", scratch / "2",
                                                 scratch / "absent"};
  const Index marked = 0x4141414141414141;  // reads as AAAAAAAA
  for (int i = 0; i < 3; ++i) {
    write_whole(world(), paths[i], [&](File& file) {
      file.write("group/numbers", std::vector<Index>{1, marked, 3}, "1");
      file.set_text("/", "summary", std::string(100000, 'x'));
    });
  }
  flip_bit_in(paths[1], "AAAAAAAA");
  flip_bit_in(paths[2], "xxxxxxxx");
  const std::vector<std::string> damage = find_damage(world(), paths);
  EXPECT_EQ(damage[0], "");
  EXPECT_EQ(damage[1], "its array group/numbers does not match its checksum");
  EXPECT_NE(damage[2].find("summary"), std::string::npos);
  EXPECT_EQ(damage[3], "it cannot be read");
}

TEST(Core, PetscsLackOfMemoryIsRecognised) {
  const auto is_lack = [](PetscErrorCode code) {
    try {
      parallel::check(code);
    } catch (const std::exception& error) {
      return parallel::is_out_of_memory(error);
    }
    return false;
  };
  EXPECT_TRUE(is_lack(PETSC_ERR_MEM));
  EXPECT_FALSE(is_lack(PETSC_ERR_ARG_SIZ));
}

}  // namespace
}  // namespace gyrowave::io
