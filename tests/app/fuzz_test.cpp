#include <gtest/gtest.h>

#include <random>

#include "support/fuzz.hpp"

namespace gyrowave::fixtures {
namespace {

std::string mutated(std::string text, std::mt19937& random) {
  static const std::vector<std::string> pieces{",",
                                               ";",
                                               ".",
                                               "\"",
                                               "'",
                                               "\\",
                                               "[",
                                               "]",
                                               "{",
                                               "}",
                                               "=",
                                               "#",
                                               "\n",
                                               "\r",
                                               "-",
                                               "0",
                                               "9999999",
                                               "e300",
                                               "e-300",
                                               "nan",
                                               "“",
                                               "\xFF",
                                               std::string(1, '\0'),
                                               "'''",
                                               "\\u0000",
                                               "[0]"};
  for (auto edits = 1 + random() % 3; edits > 0 && text.size() > 1; --edits) {
    const std::size_t at = 1 + random() % (text.size() - 1);
    const std::size_t lost = random() % 3;
    text.replace(at, lost, random() % 4 == 0 ? "" : pieces[random() % pieces.size()]);
  }
  return text;
}

TEST(AppFuzz, DamagedInputIsAcceptedSoundlyOrRefused) {
  std::mt19937 random(2020);
  int refused = 0;
  for (const std::string& sound : sound_inputs()) {
    EXPECT_TRUE(try_input(sound)) << sound;
    for (int trial = 0; trial < (sound[0] == 'C' ? 30 : 200); ++trial) {
      const std::string damaged = mutated(sound, random);
      EXPECT_NO_THROW(refused += try_input(damaged) ? 0 : 1) << damaged;
    }
  }
  EXPECT_GT(refused, 500);
}

}  // namespace
}  // namespace gyrowave::fixtures
