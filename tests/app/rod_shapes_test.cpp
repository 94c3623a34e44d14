#include <gtest/gtest.h>

#include "app/harness.hpp"

namespace gyrowave::app {
namespace {

constexpr const char* kTeCase = R"(
[crystal]
polarisation = "te"
[[crystal.rod]]
profile = "cylinder"
radius = 0.3
epsilon = 9
gyration = 2
[bands]
mesh = 0
path_points = 1
points = [[0.5, 0], [0.5, 0.5]]
)";

constexpr const char* kSquareRodCase = R"(
[[crystal.rod]]
profile = "polygon"
corners = [[-0.1, -0.1], [0.1, -0.1], [0.1, 0.1], [-0.1, 0.1]]
epsilon = 15
mu = 14
kappa = 12.4
[bands]
mesh = 0
path_points = 1
points = [[0.5, 0], [0.5, 0.5]]
)";

/// Runs a case, and holds the frequencies at its points to the error that it states.
Json expect_bands_as_stated(const std::string& text, const std::vector<std::string>& overrides,
                            const std::vector<std::vector<double>>& exact) {
  const Workspace work(text);
  const Outcome outcome = work.run(overrides);
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  Json bands = work.summary()["bands"];
  for (std::size_t i = 0; i < exact.size(); ++i) {
    for (std::size_t n = 0; n < exact[i].size(); ++n)
      EXPECT_NEAR(bands["points"][i]["frequencies"][n].get<double>() / exact[i][n], 1,
                  bands["discretisation_error"].get<double>());
  }
  return bands;
}

// The exact values in these tests are from curved finite elements of high degree.
TEST(AppRods, ASquareFerriteIsWithinItsStatedError) {
  expect_bands_as_stated(
      kSquareRodCase, {},
      {{0.288637, 0.442636, 0.602624, 0.647218}, {0.321248, 0.518097, 0.590994, 0.701397}});
}

TEST(AppRods, TeBandsAreWithinTheirStatedErrorInAnyBackground) {
  // Four times each permittivity halves the frequencies.
  std::vector<std::vector<double>> exact{{0.351120, 0.372191, 0.621146, 0.643474},
                                         {0.404578, 0.517718, 0.525617, 0.602280}};
  for (std::vector<double>& point : exact) {
    for (double& frequency : point) frequency /= 2;
  }
  const Json bands = expect_bands_as_stated(kTeCase,
                                            {"crystal.background=4", "crystal.rod.epsilon=36",
                                             "crystal.rod.gyration=8", "bands.tolerance=1e-3"},
                                            exact);
  EXPECT_LT(bands["discretisation_error"].get<double>(), 1e-3);
  EXPECT_EQ(bands["materials"][0], (Json{{"epsilon", 36.0}, {"mu", 1.0}, {"gyration", 8.0}}));
}

TEST(AppRods, BadShapesAndIneffectiveGyrotropyAreRefused) {
  for (const auto& [text, overrides, message] :
       std::vector<std::tuple<const char*, std::vector<std::string>, std::string>>{
           {kTeCase, {"crystal.polarisation=tm"}, "crystal.rod[0].gyration: it acts only on TE"},
           {kTeCase, {"crystal.rod.gyration=-9"}, "crystal.rod[0].gyration: ε must exceed"},
           {kTeCase, {"crystal.rod.kappa=0.5"}, "crystal.rod[0].kappa: it does not act on TE"},
           {kTeCase,
            {"crystal.rod.bias_oe=1600", "crystal.rod.saturation_gauss=1780"},
            "crystal.rod[0].bias_oe: a ferrite's bias does not act"},
           {kSquareRodCase,
            {"crystal.rod.corners=[[0, 0], [0.2, 0.2], [0.2, 0], [0, 0.2]]"},
            "crystal.rod[0].corners: it crosses itself"},
           {kSquareRodCase,
            {"crystal.rod.corners=[[0, 0], [2, 0], [0, 2]]"},
            "crystal.rod[0].corners: 2 is larger than the cell"},
           {kSquareRodCase,
            {"crystal.rod.corners=[[0, 0], [0.3, 0], [0, 0.001]]", "bands.solver=plane-waves"},
            "crystal.rod[0].corners: a half width of"}}) {
    const Outcome outcome = Workspace(text).run(overrides);
    EXPECT_NE(outcome.status, 0);
    EXPECT_TRUE(has(outcome.err, message)) << outcome.err;
  }
}

}  // namespace
}  // namespace gyrowave::app
