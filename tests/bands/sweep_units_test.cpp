#include <gtest/gtest.h>

#include "gyrowave/app/report/summary.hpp"

namespace gyrowave::app {
namespace {

TEST(Bands, EachPointInASweepOfTheLatticeConstantHasItsOwnGigahertz) {
  Json summary = Json::parse(R"({"sweep": {"key": "crystal.lattice_constant_mm",
      "points": [{"value": 30, "gaps": [{"above": 1, "low": 0.3, "high": 0.6}]}]}})");
  add_laboratory_units(summary, 38.7);
  const Json& gap = summary["sweep"]["points"][0]["gaps"][0];
  EXPECT_NEAR(gap.at("low_ghz").get<double>(), 2.99792458, 1e-9);
  EXPECT_NEAR(gap.at("high_ghz").get<double>(), 5.99584916, 1e-9);
}

}  // namespace
}  // namespace gyrowave::app
