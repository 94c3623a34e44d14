#include <gtest/gtest.h>

#include "app/harness.hpp"

namespace gyrowave::app {
namespace {

using namespace fixtures;

/// The first letters of the stages that were done and not reused.
std::string redone(const Outcome& outcome) {
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  std::string letters;
  for (const std::string stage : {"bands", "model", "strip", "evolve"}) {
    if (has(outcome.out, stage + ": done")) letters += stage[0];
  }
  return letters;
}

TEST(AppParallel, AChangedSettingRedoesItsStageAndThoseThatDependOnIt) {
  const Workspace work;
  EXPECT_EQ(redone(work.run()), "bmse");
  Json first = work.summary();
  for (const char* key :
       {"/bands/points/0/frequencies/3", "/wannier/spreads/3", "/wannier/centres/1/0",
        "/wannier/iterations", "/model/gaps/0/low", "/model/chern/1", "/model/band_error/3",
        "/model/growth_rate", "/strip/modes/0/velocity", "/evolve/snapshots/0/centre/1",
        "/seconds/evolve"}) {
    EXPECT_TRUE(first.at(Json::json_pointer(key)).is_number()) << key;
  }
  EXPECT_EQ(redone(work.run({"evolve.until=2"})), "");
  first["seconds"] = work.summary()["seconds"];
  EXPECT_EQ(work.summary(), first);
  EXPECT_EQ(redone(work.run({"strip.half_width=5"})), "s");
  EXPECT_EQ(redone(work.run({"wall.cut=[0.5, 0.5]", "bands.points=[]"})), "bse");
  EXPECT_EQ(redone(work.run({"model.reach=1.5", "bands.points=[]"})), "mse");
  EXPECT_EQ(redone(work.run({"crystal.rod.kappa=-12.4"})), "bmse");
}

TEST(AppParallel, ADamagedResultIsMadeAnew) {
  const Workspace work = Workspace::warm();
  work.run();
  world().on_root([&] { std::filesystem::resize_file(work / "out/strip.h5", 3000); });
  EXPECT_EQ(redone(work.run()), "s");
}

TEST(AppParallel, BadInputIsNamedOnceBeforeAnyWork) {
  const Workspace work;
  for (const auto& [assignment, message] : std::vector<std::pair<std::string, std::string>>{
           {"strip.halfwidth=3", "strip.halfwidth: unknown key; did you mean half_width?"},
           {"model.kx=3", "it belongs under [strip]"},
           {"evolv.until=3", "did you mean evolve?"},
           {"crystal.rod.kappa=14", "crystal.rod[0].kappa: μ² must exceed κ²"},
           {"crystal.rod.0.radius=nan", "crystal.rod[0].radius: must be a positive number"},
           {"crystal.rod[2].radius=1", "crystal.rod has 1 items"},
           {"crystal.lattice=[[1, 0], [2, 0]]", "crystal.lattice"},
           {"bands.count=2.5", "bands.count: must be a whole number"},
           {"bands.medium=air", "bands.medium: must be \"magnetized\""},
           {"bands.resolution=1", "bands.resolution"},
           {"model.reach=3", "model.reach"},
           {"strip.window=[0.6, 0.5]", "strip.window"},
           {"strip.kx=[]", "strip.kx"},
           {"evolve.source.at=[-0.5, 4.5]",
            "evolve.source[0].at: (-0.5, 4.5) is outside the domain"},
           {"evolve.source.at=[2, 0]", "evolve.source[0].at: (2, 0) is inside evolve.defect[0]"},
           {"evolve.probe.at=[40, 0]", "evolve.probe[0].at"},
           {"evolve={integrator='rk4', dt=1, until=1, half_length=1, half_width=1, "
            "source=[{at=[0,0], frequency=1}]}",
            "evolve.dt: 1 is unstable"},
           {"evolve={integrator='rk4', precision='single', until=1, half_length=1, half_width=1, "
            "source=[{at=[0,0], frequency=1}]}",
            "evolve.precision: \"single\" needs"},
           {"evolve.defect.polygon=[[0, 0], [1, 1], [1, 0]]",
            "evolve.defect[0]: it needs both x and y, or else"},
           {"evolve.absorber.depth=6", "evolve.absorber.depth"},
           {"evolve.spectrum.window=[0.5, 0.6]", "it needs an [[evolve.line]]"},
           {"evolve.line=[{from=[50, 0], to=[50, 1]}]", "evolve.line[0]: it lies outside"},
           {"evolve.region.rows=[7, 9]", "evolve.region.rows"},
           {"evolve.snapshot_every=1e-9", "evolve.snapshot_every"},
           {"evolve.source.delay=3", "evolve.source[0].delay"},
           {"wall.metal=0.5", "wall.metal: only a model with"},
           {"strip.solver=maxwell", "wall.metal: is missing"},
           {"wall.edge=armchair", "wall.edge"},
           {"strip.window=[-1, 1]", "strip.window"},
           {"evolve.source=[]", "nothing would move"},
           {"evolve.envelope.kx=1", "evolve.envelope.frequency: is missing"},
           {"evolve.until.x=1", "is not a table"},
           {"evolve.until", "expected table.key=value"}}) {
    const Outcome outcome = work.run({assignment});
    EXPECT_EQ(outcome.status, 2) << assignment;
    EXPECT_TRUE(has(outcome.err, message)) << outcome.err;
    EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
  }
  EXPECT_TRUE(has(work.run({"strip={half_width=400, kx=1e6}"}).err, "of memory"));
  EXPECT_FALSE(std::filesystem::exists(work / "out"));
}

TEST(AppParallel, FileProblemsAreBadInput) {
  const Workspace work;
  const Outcome unwritable = call({"run", work / "case.toml", "-o", work / "case.toml/out"});
  EXPECT_EQ(unwritable.status, 2);
  EXPECT_TRUE(has(unwritable.err, "output folder"));
  EXPECT_EQ(call({"check", work / "absent.toml"}).status, 2);
  EXPECT_EQ(call({"check", work / ""}).status, 2);
  EXPECT_EQ(call({"frobnicate"}).status, 2);
  EXPECT_TRUE(has(Workspace("[bands]\ncount = = 3\n").run().err, "line 2"));
  EXPECT_TRUE(has(Workspace("[bands]\n\ncont = 3\n").run().err, "line 3"));
}

TEST(AppParallel, AFailedStageKeepsTheResultsBeforeIt) {
  const Workspace work = Workspace::warm();
  work.run();
  const Outcome failed = work.run({"wannier.max_iterations=1"});
  EXPECT_EQ(failed.status, 1);
  EXPECT_TRUE(has(failed.err, "did not converge"));
  EXPECT_EQ(redone(work.run()), "");
}

TEST(App, CheckPrintsACaseThatResolvesToItself) {
  int cases = 0;
  for (const auto& entry : std::filesystem::directory_iterator(GYROWAVE_SOURCE_DIR "/input")) {
    if (entry.path().extension() != ".toml") continue;
    const Outcome first = call({"check", entry.path()});
    EXPECT_EQ(first.status, 0) << entry.path() << first.err;
    EXPECT_TRUE(has(first.out, "memory"));
    const Workspace again(first.out);
    EXPECT_EQ(call({"check", again / "case.toml"}).out, first.out);
    ++cases;
  }
  EXPECT_GT(cases, 0);
}

TEST(App, TheInputReferenceIsCurrent) {
  EXPECT_EQ(call({"keys"}).out, text_of(GYROWAVE_SOURCE_DIR "/docs/input.md"))
      << "run: build/gyrowave keys > docs/input.md";
}

TEST(App, WarnsOfUntrustedFrequenciesAndOfGrowth) {
  const Workspace work = Workspace::warm();
  EXPECT_TRUE(has(work.run({"evolve.source.frequency=0.9"}).err,
                  "evolve.source[0].frequency = 0.9 is outside"));
  EXPECT_TRUE(has(work.run({"model.reach=2", "evolve.until=20"}).err, "grow by"));
  EXPECT_TRUE(has(work.run({"model.tolerance=0.1"}).err, "model.tolerance: this setting needs"));
}

const std::string ferrite_case = R"(
[crystal]
lattice_constant_mm = 38.7
frequency_ghz = 4.28
[[crystal.rod]]
radius = 0.11
epsilon = 15
bias_oe = 1600
saturation_gauss = 1810
[bands]
resolution = 10
count = 3
mesh = 12
)";

TEST(App, LaboratoryUnitsGiveTheFerriteAndGigahertz) {
  const Workspace work(ferrite_case);
  work.run();
  const Json bands = work.summary()["bands"];
  EXPECT_NEAR(bands["materials"][0]["mu"].get<double>(), 14, 0.05);
  EXPECT_NEAR(bands["materials"][0]["kappa"].get<double>(), 12.4, 0.05);
  EXPECT_LT(bands["gaps"][1]["low_ghz"].get<double>(), 4.28);
  EXPECT_NEAR(bands["gaps"][1]["high_ghz"].get<double>(), 0.5707 * 299.79 / 38.7, 0.05);
  EXPECT_TRUE(has(work.run({"crystal.frequency_ghz=8"}).err, "it needs a sharp surface"));
  EXPECT_TRUE(has(work.run({"crystal.rod.mu=3"}).err, "not both"));
}

TEST(AppParallel, ASweepMapsTheChernNumbers) {
  const Workspace work(ferrite_case);
  EXPECT_EQ(work.run({"sweep={key='crystal.rod.bias_oe', values=[-1600, 1600]}"}).status, 0);
  EXPECT_EQ(work.summary()["sweep"]["points"][0]["chern"], Json({0, -1, 2}));
  EXPECT_EQ(work.summary()["sweep"]["points"][1]["chern"], Json({0, 1, -2}));
  EXPECT_TRUE(has(work.run({"sweep={key='crystal.rod.radius', from=0.1, to=-1}"}).err,
                  "sweep: at the value"));
}

TEST(AppParallel, AnImportedModelHasTheStripOfTheModelThatWasExported) {
  const Workspace first = Workspace::warm();
  first.run();
  const Workspace second(
      "[model]\nimport = 'absent_hr.dat'\n[strip]\nhalf_width = 4\nkx = [2.36]\nwindow = [0.5, "
      "0.6]\ncensus = false\n");
  EXPECT_TRUE(has(second.run().err, "model.import: there is no file"));
  // The walls of an imported model keep whole cells.
  first.run({"wall.cut=[0.5, 0]"});
  EXPECT_EQ(second.run({"model.import=" + (first / "out/model_hr.dat").string()}).status, 0);
  EXPECT_EQ(second.summary()["model"]["chern"], first.summary()["model"]["chern"]);
  EXPECT_NEAR(second.summary()["strip"]["modes"][2]["frequency"].get<double>(),
              first.summary()["strip"]["modes"][2]["frequency"].get<double>(), 1e-12);
}

TEST(App, ABadFullWaveStripIsRefusedWithItsKey) {
  const Workspace work(
      "[crystal]\nlattice_constant_mm = 38.7\n"
      "[[crystal.rod]]\nprofile = 'cylinder'\nradius = 0.11\nepsilon = 15\nbias_oe = "
      "1600\nsaturation_gauss = 1810\n"
      "[crystals.finer]\nlattice = [[0.7, 0], [0, 0.7]]\n"
      "[wall]\nmetal = 0.5\n[strip]\nsolver = 'maxwell'\nwindow = [0.53, 0.57]\n");
  for (const auto& [assignment, message] : std::vector<std::pair<std::string, std::string>>{
           {"strip.window=[0.53, 0.9]", "strip.window: it meets the range"},
           {"strip.window=[0, 0.5]", "strip.window: with a dispersive ferrite"},
           {"strip.window=[20, 21]", "strip.window: the tiles of this crystal reach"},
           {"strip={solver='maxwell', window=[0.5, 0.6], window_ghz=[4, 5]}",
            "strip.window_ghz: give window or"},
           {"strip.layer=[{rows=2, crystal='finer'}]", "strip.layer[0].crystal: the strip repeats"},
           {"strip.layer=[{rows=2, crystal='other'}]", "there is no [crystals.other]"},
           {"strip.layer=[{rows=2}, {rows=2, offset=[0, -0.6]}]", "strip.layer[1].offset"},
           {"strip.domain_wall=true", "strip.domain_wall"},
           {"bands.window_ghz=[6, 7]", "bands.window: it meets the range"}}) {
    const Outcome outcome = work.run({assignment});
    EXPECT_EQ(outcome.status, 2) << assignment;
    EXPECT_TRUE(has(outcome.err, message)) << outcome.err;
  }
}

TEST(AppParallel, AFullWaveStripNeedsNoModel) {
  const Workspace work(
      "[crystal]\n[wall]\nmetal = 1\n[strip]\nsolver = 'maxwell'\nhalf_width = 0\nkx = [1, "
      "2]\nwindow = [0, 0.42]\n");
  EXPECT_EQ(redone(work.run()), "s");
  EXPECT_NEAR(work.summary()["strip"]["modes"][1]["frequency"].get<double>(),
              std::hypot(2, kPi / 2) / kTwoPi, 1e-6);
}

}  // namespace
}  // namespace gyrowave::app
