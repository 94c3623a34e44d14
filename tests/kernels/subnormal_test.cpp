#include <gtest/gtest.h>

#include <limits>

#include "gyrowave/core/flush_to_zero.hpp"

namespace gyrowave {
namespace {

TEST(KernelsSubnormal, AreZeroOnlyWhileTheGuardLives) {
  // Volatile, so that the processor does the arithmetic, and at that very place.
  volatile double smallest_normal = std::numeric_limits<double>::min();
  volatile double subnormal = smallest_normal / 4;
  volatile double result = 1;
  volatile double operand = 1;
  {
    const FlushToZero flush;
    result = smallest_normal / 4;
    operand = subnormal * 1e300;
  }
  EXPECT_EQ(result, 0);
  EXPECT_EQ(operand, 0);
  EXPECT_GT(smallest_normal / 4, 0);
  EXPECT_GT(subnormal * 1e300, 0);
}

}  // namespace
}  // namespace gyrowave
