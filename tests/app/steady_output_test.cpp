// What the application makes of a steady state: summary.json, the report and the further files.
#include <gtest/gtest.h>

#include "app/harness.hpp"
#include "gyrowave/app/report/device_summary.hpp"
#include "gyrowave/app/report/report.hpp"
#include "gyrowave/app/report/touchstone.hpp"
#include "gyrowave/gyrowave.hpp"

namespace gyrowave::app {
namespace {

constexpr const char* kOneFerriteRod = R"(
[crystal]
lattice_constant_mm = 40
[device]
x = [-1, 1]
y = [-1, 1]
boundary = "metal"
tolerance = 0.01
rod = [{profile = "cylinder", radius = 0.11, epsilon = 15, mu = 14, kappa = 12.4}]
[steady]
frequencies_ghz = [4.2, 4.0]
loss = 0.2
map_resolution = 2
antenna = [{name = "in", at = [-0.5, 0.1]}, {name = "out", at = [0.2, 0.5]}]
probe = [{at = [0.5, -0.5]}]
)";

/// The text from a Touchstone file's option line onwards.
std::string without_comments(const std::string& text) { return text.substr(text.find("\n# ") + 1); }

TEST(AppSteady, TouchstoneHasItsOwnOrderForTwoPortsAndAscendingFrequencies) {
  const Network two{{"a", "b"}, {0.6, 0.5, 0.6}, {11, 12, {21, 0.5}, 22, 1, 2, 3, 4, 0, 0, 0, 0}};
  EXPECT_EQ(touchstone_name("steady", two), "steady.s2p");
  EXPECT_EQ(without_comments(touchstone_text(two, 10)),
            "# GHz S RI R 50\n5 1 0 3 0 2 0 4 0\n6 11 0 21 0.5 12 0 22 0\n");
  EXPECT_TRUE(has(touchstone_text(two, 0), "not Hz"));

  Network five{{"a", "b", "c", "d", "e"}, {0.5}, std::vector<Complex>(25)};
  five.scattering[4] = 15;
  five.scattering[5] = 21;
  const std::string text = without_comments(touchstone_text(five, 0));
  EXPECT_TRUE(text.starts_with("# Hz S RI R 50\n0.5 0 0 0 0 0 0 0 0\n 15 0\n 21 0 ")) << text;
  EXPECT_EQ(std::ranges::count(text, '\n'), 1 + 5 * 2);
}

TEST(AppSteady, TheSummaryHasBothDirectionsAndTheReportOfASweepIsShort) {
  steady::Steady result;
  result.settings.antennas = {{"in"}, {"out"}};
  result.settings.probes = {Vec2::Zero()};
  steady::Point point;
  point.probes = Matrix{{Complex(3, 4), Complex(9)}};
  point.emitted = point.absorbed = point.radiated = Vec2(2, 7);
  point.scattering = Matrix{{Complex(1), Complex(0)}, {Complex(0, 0.1), Complex(1)}};
  for (int i = 1; i <= 1000; ++i) {
    point.frequency = point.error = 1e-3 * i;
    result.points.push_back(point);
  }
  const Json summary = summarise(result);
  const Json& entry = summary.at("steady");
  EXPECT_EQ(entry["points"][0]["probes"], Json::parse("[[3, 4]]"));
  EXPECT_EQ(entry["points"][0]["emitted"], 2);
  EXPECT_EQ(entry["discretisation_error"], 1);
  EXPECT_EQ(entry["transmission"][0]["s"][0], Json::parse("[0, 0.1]"));
  const std::string report = closing_report(summary);
  for (const char* part : {"1000 frequencies      0.001 to 1\n", "|E| at probe 0        5\n",
                           "in to out: -20 dB\n", "out to in: -400 dB\n"})
    EXPECT_TRUE(has(report, part)) << report;
  EXPECT_LT(std::ranges::count(report, '\n'), 12);
}

TEST(AppSteadyParallel, TheFilesBesideTheResultFollowItAndAreRestoredOnReuse) {
  const Workspace work(kOneFerriteRod);
  const Outcome outcome = work.run();
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  const Json entry = work.summary()["steady"];
  EXPECT_NEAR(entry["points"][0]["frequency_ghz"].get<double>(), 4.2, 1e-14);
  const std::string touchstone = text_of(work / "out/steady.s2p");
  std::istringstream numbers(touchstone.substr(touchstone.find("R 50\n") + 5));
  std::array<double, 9> row{};
  for (double& value : row) numbers >> value;
  EXPECT_EQ(row[0], 4);
  EXPECT_EQ(entry["transmission"][0]["from"], "in");
  EXPECT_EQ(entry["transmission"][0]["s"][1], Json::array({row[3], row[4]}));
  EXPECT_EQ(entry["transmission"][1]["s"][1], Json::array({row[5], row[6]}));

  fixtures::world().barrier();
  fixtures::world().on_root([&] {
    std::filesystem::rename(work / "out/steady.s2p", work / "out/steady.s12p");
    std::filesystem::rename(work / "out/steady.xdmf", work / "out/steady.sample");
  });
  EXPECT_TRUE(has(work.run({"steady.ranks_per_frequency=1"}).out, "steady: reused"));
  EXPECT_EQ(text_of(work / "out/steady.s2p"), touchstone);
  EXPECT_EQ(text_of(work / "out/steady.xdmf"), text_of(work / "out/steady.sample"));
  EXPECT_FALSE(std::filesystem::exists(work / "out/steady.s12p"));

  EXPECT_TRUE(has(work.run({"steady={frequencies=[0.5], loss=0.2, ldos=[{at=[0.5, 0]}]}"}).out,
                  "device: reused"));
  EXPECT_GT(work.summary()["steady"]["points"][0]["ldos"][0].get<double>(), 0);
  for (const char* stale : {"out/steady.s2p", "out/steady.xdmf"})
    EXPECT_FALSE(std::filesystem::exists(work / stale)) << stale;
}

TEST(AppSteadyParallel, AStudyWithTheKeysOfADeviceIsThatCase) {
  const Workspace work(kOneFerriteRod);
  Study study({.lattice_constant_mm = 40}, work / "out");
  const RodOptions rod{
      .radius = 0.11, .profile = "cylinder", .epsilon = 15, .mu = 14, .kappa = 12.4};
  const SteadyResult result = study.steady(
      {.device = {.x = Pair{-1, 1},
                  .y = Pair{-1, 1},
                  .boundary = "metal",
                  .tolerance = 0.01,
                  .rods = {rod}},
       .frequencies_ghz = {4.2, 4.0},
       .loss = 0.2,
       .antennas = {{.name = "in", .at = Pair{-0.5, 0.1}}, {.name = "out", .at = Pair{0.2, 0.5}}},
       .probes = {Pair{0.5, -0.5}},
       .set = {"steady.map_resolution=2"}});
  EXPECT_TRUE(has(work.run().out, "steady: reused"));
  EXPECT_EQ(result.points.at(0).probes.at(0),
            study.complex_array("steady", "probes/field").values.at(0));
  EXPECT_EQ(result.transmission.at(0).to, "out");
  EXPECT_EQ(result.transmission[0].s.at(0),
            study.complex_array("steady", "antennas/s").values.at(2));

  // The stages of the case file that are not asked for do not run, and the options replace its
  // keys.
  const Workspace more(std::string(kOneFerriteRod) + "[bands]");
  Study of_file = Study::of_case(more / "case.toml", more / "out");
  EXPECT_TRUE(has(fixtures::error_of([&] {
                    of_file.steady({.probes = {Pair{9, 0}}});
                  }),
                  "outside"));
  EXPECT_EQ(of_file.steady({.frequencies = {0.5}, .maps = std::vector<double>()}).points.size(), 1);
  EXPECT_EQ(Json::parse(of_file.summary())["seconds"].size(), 2);
}

}  // namespace
}  // namespace gyrowave::app
