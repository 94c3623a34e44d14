#include <gtest/gtest.h>

#include "app/harness.hpp"
#include "gyrowave/gyrowave.hpp"

namespace gyrowave::app {
namespace {

CrystalOptions paper_rods() {
  return {.rods = {{.radius = 0.11, .epsilon = 15, .mu = 14, .kappa = 12.4}}};
}

TEST(AppParallel, AStudyWithTheKeysOfACaseIsThatCase) {
  const Workspace space = Workspace::warm();
  ASSERT_EQ(space.run().status, kDone);
  const Json expected = space.summary();

  Study study(paper_rods(), space / "study");
  const BandsResult bands =
      study.bands({.mesh = 0, .points = {{0.5, 0}}, .set = {"bands.resolution=8"}});
  const ModelResult model = study.model({.method = "perturbative", .set = {"model.mesh=6"}});
  const StripResult strip =
      study.strip({.half_width = 4, .kx = {2.36}, .window = Pair{0.5, 0.6}, .census = false});
  const EvolveResult waves = study.evolve({.half_length = 5,
                                           .half_width = 4,
                                           .until = 2,
                                           .sources = {{.at = Pair{-0.5, 3.5}, .frequency = 0.555}},
                                           .defects = {{.x = Pair{1.5, 2.5}, .y = Pair{-1, 1}}}});
  EXPECT_EQ(text_of(space / "study/resolved.toml"), text_of(space / "out/resolved.toml"));
  EXPECT_EQ(Json(bands.frequencies.at(0)), expected["bands"]["points"][0]["frequencies"]);
  EXPECT_EQ(Json(model.band_error), expected["model"]["band_error"]);
  EXPECT_EQ(model.gaps.at(1).high, expected["model"]["gaps"][1]["high"]);
  ASSERT_EQ(strip.modes.size(), expected["strip"]["modes"].size());
  for (std::size_t i = 0; i < strip.modes.size(); ++i) {
    EXPECT_EQ(strip.modes[i].velocity, expected["strip"]["modes"][i]["velocity"]);
    EXPECT_EQ(strip.modes[i].side, expected["strip"]["modes"][i]["side"].get<std::string>());
  }
  EXPECT_EQ(waves.snapshots.at(0).energy, expected["evolve"]["snapshots"][0]["energy"]);
  EXPECT_EQ(Json::parse(study.summary())["strip"], expected["strip"]);

  double norm = 0;
  for (const Complex a : study.complex_array("evolve", "amplitude").values) norm += std::norm(a);
  EXPECT_NEAR(norm / waves.snapshots[0].norm, 1, 1e-12);
  EXPECT_EQ(study.real_array("evolve", "time").values, std::vector{2.0});
  EXPECT_THROW(study.real_array("evolve", "amplitude"), InputError);
  EXPECT_THROW(study.real_array("evolve", "nothing/here"), InputError);
  EXPECT_THROW(study.real_array("wall", "gap"), InputError);
}

TEST(AppParallel, AStudyRunsOnlyWhatIsAskedForAndOutlivesBadOptions) {
  const Workspace space = Workspace::warm();
  Study study = Study::of_case(space / "case.toml", space / "out");
  const auto stages = [&] { return Json::parse(study.summary())["seconds"].size(); };
  EXPECT_EQ(study.bands().frequencies.at(0).size(), 4);
  EXPECT_EQ(stages(), 1);
  EXPECT_TRUE(
      has(fixtures::error_of([&] { study.strip({.half_width = -1}); }), "strip.half_width"));
  EXPECT_TRUE(has(fixtures::error_of([&] { study.model({.set = {"model.rech=2"}}); }), "reach"));
  EXPECT_EQ(study.strip({.kx = {1.0}}).modes.at(0).kx, 1);
  EXPECT_EQ(study.strip().modes.at(0).kx, 2.36);
  EXPECT_EQ(stages(), 3);
  EXPECT_FALSE(std::filesystem::exists(space / "out/evolve.h5"));
  // Another model disowns the strip, and does not redo it.
  study.model({.set = {"model.separate_band1=true"}});
  EXPECT_EQ(stages(), 2);

  Study without_radius({.rods = {{.epsilon = 15}}}, space / "other");
  EXPECT_TRUE(has(fixtures::error_of([&] { without_radius.bands(); }), "crystal.rod[0].radius"));
}

TEST(App, AStudyEvolvesInADeviceWithoutAModel) {
  const Workspace space;
  Study study(CrystalOptions{}, space / "out");
  const DeviceOptions box{.x = Pair{0, 1}, .y = Pair{0, 1}, .boundary = "metal"};
  const EvolveResult waves =
      study.evolve({.until = 900,
                    .snapshots = {500, 900},
                    .sources = {{.at = Pair{0.4, 0.3}, .frequency = 0.707, .duration = 30}},
                    .solver = "maxwell",
                    .device = box});
  EXPECT_NEAR(waves.snapshots.at(1).energy / waves.snapshots.at(0).energy, 1, 1e-9);
  EXPECT_NEAR(waves.snapshots[1].centre[0], 0.5, 1e-4);  // of the square's lowest resonance
  EXPECT_FALSE(Json::parse(study.summary()).contains("model"));
}

}  // namespace
}  // namespace gyrowave::app
