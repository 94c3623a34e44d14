#include <gtest/gtest.h>

#include "app/harness.hpp"
#include "gyrowave/gyrowave.hpp"
#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::app {
namespace {

/// Its resonances are √((m/2)² + n²)/2: 0.559, 0.707, 0.901, …
constexpr const char* kEmptyCavity = R"(
[crystal]
lattice_constant_mm = 30
[device]
x = [0, 2]
y = [0, 1]
boundary = "metal"
[modes]
window = [0.55, 0.72]
)";

TEST(AppModesParallel, TheStageReportsStoresAndIsReused) {
  const Workspace work(kEmptyCavity);
  const Outcome first = work.run({"modes.fields=1"});
  ASSERT_EQ(first.status, 0) << first.err;
  EXPECT_TRUE(has(first.out, "none is missing"));
  const Json summary = work.summary();
  EXPECT_TRUE(summary["seconds"].contains("modes"));
  const Json& modes = summary["modes"];
  ASSERT_EQ(modes["frequencies"].size(), 2);
  EXPECT_NEAR(modes["frequencies"][1].get<double>(), std::sqrt(0.5), 1e-6);
  EXPECT_NEAR(modes["frequencies_ghz"][1].get<double>(), std::sqrt(0.5) * 299.792458 / 30, 1e-5);
  EXPECT_FALSE(modes.contains("quality_factors"));
  EXPECT_EQ(io::File::open(fixtures::world(), work / "out/modes.h5").read<Index>("maps/mode"),
            std::vector<Index>{1});

  EXPECT_TRUE(has(work.run({"modes.fields=1", "device.tolerance=1e-2"}).out, "modes: reused"));
  EXPECT_TRUE(
      has(work.run({"modes.fields=1", "modes.window_ghz=[5.0, 6.0]"}).out, "modes: started"));
  EXPECT_EQ(work.summary()["modes"]["count"], 1);
}

TEST(AppModesParallel, AStudyGivesTheResonancesOfItsDevice) {
  const Workspace work(kEmptyCavity);
  Study study({}, work / "out");
  const ResonancesResult result =
      study.modes({.device = {.x = Pair{0, 2}, .y = Pair{0, 1}, .boundary = "metal"},
                   .window = Pair{0.55, 0.6}});
  ASSERT_EQ(result.modes.size(), 1);
  EXPECT_NEAR(result.modes[0].frequency, std::sqrt(1.25) / 2, 1e-6);
  EXPECT_NEAR(result.modes[0].centre[0], 1, 1e-3);
  EXPECT_EQ(study.complex_array("modes", "maps/field").shape,
            (std::vector<std::ptrdiff_t>{1, 20, 40}));
  // The options replace a case file's window, in whichever unit it is given.
  EXPECT_EQ(Study::of_case(work / "case.toml", work / "other")
                .modes({.window_ghz = Pair{7, 7.2}})
                .modes.size(),
            1);
}

TEST(AppModes, AStudyGivesTheModesOfItsModelAndKeepsThem) {
  const Workspace work;
  Study study({.rods = {{.radius = 0.11, .epsilon = 15, .mu = 14, .kappa = 12.4}}}, work / "out");
  study.model({.orbitals = 4, .set = {"model.mesh=12", "bands={resolution=8, mesh=0}"}});
  const ResonancesResult result = study.modes(
      {.window = Pair{0.54, 0.56}, .half_length = 4, .half_width = 4, .invariant = false});
  EXPECT_TRUE(result.count_proved);
  EXPECT_FALSE(result.invariant);
  ASSERT_FALSE(result.modes.empty());
  for (const ResonanceResult& mode : result.modes) EXPECT_GT(mode.edge_share, 0.9);
  study.strip({.half_width = 4, .kx = {2.36}, .census = false});
  const Json summary = Json::parse(study.summary());
  EXPECT_EQ(summary.at("modes").at("count"), result.modes.size());
  EXPECT_FALSE(summary.contains("evolve"));
}

TEST(AppModesParallel, BadSettingsAreRefusedByTheirKeys) {
  const auto expect_refusal = [](const std::string& text, const std::vector<std::string>& settings,
                                 const std::string& message) {
    const Workspace work(text);
    const Outcome outcome = work.run(settings);
    EXPECT_EQ(outcome.status, 2) << message;
    EXPECT_TRUE(has(outcome.err, message)) << outcome.err;
  };
  expect_refusal(kEmptyCavity, {"device.boundary=open"},
                 "device.boundary: [modes] needs a closed device");
  expect_refusal(kEmptyCavity, {"modes.window=[0.5, 500.0]"}, "modes.window: it holds about");
  expect_refusal(kEmptyCavity, {"modes.invariant=true"}, "modes.invariant: only the lattice model");
  expect_refusal(kEmptyCavity, {"modes.map_resolution=1e5"}, "modes.map_resolution: it gives");
  expect_refusal(kEmptyCavity, {"device.metal=[{x=[-1.0, 3.0], y=[-1.0, 2.0]}]"},
                 "device.metal: it fills");
  expect_refusal(kEmptyCavity,
                 {"device.rod=[{centre=[1.0, 0.5], radius=0.1, profile='cylinder', epsilon=15, "
                  "bias_oe=1600, saturation_gauss=1800}]"},
                 "modes.window: it meets the range");
  const std::string crystal =
      "crystal.rod = [{radius = 0.11, epsilon = 15}]\nmodes.window = [0.5, 0.6]\n";
  expect_refusal(crystal, {}, "modes: it needs a finite piece");
  const std::string lattice = crystal + "evolve = {half_length = 3, half_width = 3}";
  expect_refusal(lattice, {"model.method=perturbative"}, "model.method: [modes] needs");
  expect_refusal(lattice, {"modes.tolerance=1e-4"}, "modes.tolerance: it is for a [device]");
  expect_refusal(lattice, {"evolve.envelope={kx=2.0, frequency=0.55}"}, "evolve.until: is missing");
  expect_refusal(lattice, {"evolve.defect=[{x=[50.0, 51.0], y=[0.0, 1.0]}]"}, "evolve.defect[0]");
}

}  // namespace
}  // namespace gyrowave::app
