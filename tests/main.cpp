#include <gtest/gtest.h>

#include "gyrowave/parallel/communicator.hpp"
#include "gyrowave/parallel/session.hpp"

int main(int argc, char** argv) {
  const gyrowave::parallel::Session session;
  const auto world = gyrowave::parallel::Communicator::world();
  GTEST_FLAG_SET(brief, !world.is_root());
  testing::InitGoogleTest(&argc, argv);
  const int status = RUN_ALL_TESTS();
  return testing::UnitTest::GetInstance()->test_to_run_count() == 0 || world.max(status) > 0 ? 1
                                                                                             : 0;
}
