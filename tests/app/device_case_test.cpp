// From the tables of a device to its rods and its settings. Nothing here solves a field.
#include <gtest/gtest.h>

#include "app/harness.hpp"
#include "gyrowave/app/case/device_case.hpp"
#include "gyrowave/app/case/load.hpp"
#include "gyrowave/app/pipeline/stage_settings.hpp"
#include "gyrowave/app/schema/settings_text.hpp"
#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::app {
namespace {

/// 3 × 2 dispersive ferrite rods below 5 squares, with a = 40 mm. [steady] is left to the tests.
constexpr const char* kTwoCrystals = R"(
[crystal]
lattice_constant_mm = 40
[[crystal.rod]]
profile = "cylinder"
radius = 0.11
epsilon = 15
bias_oe = -1600
saturation_gauss = 1800
[crystals.Cladding]
lattice = [[0.5, 0], [0, 0.5]]
[[crystals.Cladding.rod]]
profile = "polygon"
corners = [[-0.1, -0.1], [0.1, -0.1], [0.1, 0.1], [-0.1, 0.1], [-0.1, -0.1]]
angle = 45
epsilon = 9.5
loss_tangent = 1e-3
[device]
x = [-1, 4]
y = [-1, 3]
boundary = {left = "metal", top = "absorbing"}
[[device.region]]
x = [0, 2]
y = [0, 2]
[[device.region]]
crystal = "CLADDING"
x = [0, 2]
y = [2, 2]
[[device.metal]]
centre = [3, 0]
radius = 0.5
)";

constexpr const char* kOneSource =
    "steady={frequencies=[0.55], source=[{at=[0.5, 0.5]}], probe=[{at=[1.5, 0.5]}]}";

Case loaded_case(const Workspace& work, const std::vector<std::string>& overrides,
                 Reporter& reporter = fixtures::silent()) {
  Request request;
  request.case_path = work / "case.toml";
  request.overrides = overrides;
  return load_case(fixtures::world(), read_case(fixtures::world(), request, reporter),
                   request.case_path, reporter);
}

void save_in(const Workspace& work, const std::string& name, const std::string& text) {
  fixtures::world().on_root([&] { std::ofstream(work / name) << text; });
}

TEST(AppDevice, TheKeysGiveTheRodsAndTheirMaterials) {
  const Workspace work(kTwoCrystals);
  const Case input =
      loaded_case(work, {"crystals.cladding.rod.epsilon=7", "device.rod.centre=[3, 2]",
                         "device.rod.profile=ellipse", "device.rod.radii=[0.3, 0.1]",
                         "device.rod.angle=90", "device.rod.epsilon=2"});
  const device::Device& built = input.device->device;
  using enum device::Boundary;
  EXPECT_EQ(built.sides[0], (std::array{kMetal, kOpen}));
  EXPECT_EQ(built.sides[1], (std::array{kOpen, kAbsorbing}));
  EXPECT_EQ(built.absorber.depth, 1);
  ASSERT_EQ(built.rods.size(), 6 + 5 + 1);
  EXPECT_EQ(built.rods[0].substance.ferrite,
            (device::Ferrite{-1600, 1800, 0, {}, 299.792458 / 40}));
  const device::Rod& square = built.rods[6];
  EXPECT_EQ(square.substance, (device::Substance{7, 1, 0, 1e-3}));
  ASSERT_EQ(square.shape.corners.size(), 4);
  EXPECT_LT((square.shape.corners[1] - Vec2(std::sqrt(0.02), 0)).norm(), 1e-15);
  EXPECT_NEAR(built.rods.back().shape.bounds().y.width(), 0.6, 1e-15);

  // Frozen between its resonance and f₀ + fₘ, the ferrite has μ² < κ².
  const Case frozen = loaded_case(work, {"crystals.cladding.frequency_ghz=6", kOneSource});
  const device::Constants constants = frozen.device->device.rods[0].substance.at(0.1);
  EXPECT_LT(std::abs(constants.mu), std::abs(constants.kappa));
}

TEST(AppDevice, FrequenciesAndMapsMayBeGivenInSeveralWays) {
  const Workspace work(std::string(kTwoCrystals) +
                       "[steady]\nfrequencies = 3\nwindow_ghz = [4.0, 4.4]\n"
                       "[[steady.source]]\nat = [0.5, 0.5]\namplitude = 2\nphase = 0.5");
  const auto settings = [&](const std::vector<std::string>& overrides) {
    return loaded_case(work, overrides).device->steady.value();
  };
  const steady::Settings swept = settings({});
  ASSERT_EQ(swept.frequencies.size(), 3);
  EXPECT_NEAR(swept.frequencies[1], 4.2 * 40 / 299.792458, 1e-15);
  EXPECT_EQ(swept.maps, std::vector<Index>{1});
  EXPECT_EQ(swept.grid.columns, std::lround(5 * 40 * swept.frequencies[1]));
  EXPECT_EQ(swept.sources.at(0).current, 2.0 * phase(0.5));

  const steady::Settings mapped = settings({"steady.maps_ghz=[4.3, 4.2, 4.3]"});
  EXPECT_EQ(mapped.frequencies.size(), 4);
  EXPECT_EQ(mapped.maps, (std::vector<Index>{3, 1}));
  EXPECT_TRUE(settings({"steady.maps=[]"}).maps.empty());
  EXPECT_EQ(settings({"steady.frequencies=[0.3, 0.2]"}).frequencies, (std::vector{0.3, 0.2}));
  EXPECT_EQ(settings({"steady.window=[0.25, 0.75]"}).frequencies, (std::vector{0.25, 0.5, 0.75}));

  const steady::MapGrid large = settings({"device.x=[-1, 199]", "device.y=[-1, 99]"}).grid;
  EXPECT_NEAR(static_cast<double>(large.columns * large.rows), 1.995e6, 0.005e6);
}

TEST(AppDevice, BadInputIsRefusedWithItsKey) {
  const Workspace work(kTwoCrystals);
  for (const auto& [overrides, message] :
       std::vector<std::pair<std::vector<std::string>, std::string>>{
           {{"steady.source.at=[3, 0.2]"}, "steady.source[0].at: (3, 0.2) is in device.metal[0]"},
           {{"steady.antenna.at=[3, 0.5]"}, "steady.antenna[0].at: (3, 0.5) is on the surface"},
           {{"steady.source.at=[-1, 0]"}, "steady.source[0].at: (-1, 0) is on the metal"},
           {{"steady.ldos.at=[5, 0]"}, "steady.ldos[0].at: (5, 0) lies outside"},
           {{"steady.probe.at=[0, 3.1]"}, "steady.probe[0].at: (0, 3.1) lies outside"},
           {{"steady.probe.at=[3, 0]"}, "steady.probe[0].at: (3, 0) is in device.metal[0]"},
           {{"steady.probe.at=[0.5, 0.5]"}, "steady.probe[0].at: it is on steady.source[0]"},
           {{"steady.antenna.at=[0.5, 0.5]"}, "steady.antenna[0].at: it is on steady.source[0]"},
           {{"steady.line=[{from=[0, 0], to=[1, 1]}]"}, "steady.line[0]: it passes through"},
           {{"steady.line=[{from=[0, 0], to=[0, 9]}]"}, "steady.line[0].to: (0, 9) lies outside"},
           {{"steady.map_x=[0, 9]"}, "steady.map_x: it reaches outside"},
           {{"steady.map_resolution=1e5"}, "steady.map_resolution: it gives"},
           {{"steady.source=[]"}, "steady: nothing drives"},
           {{"steady.source.amplitude=0"}, "steady.source[0].amplitude"},
           {{"steady.antenna=[{name='a', at=[1, 0]}, {name='a', at=[2, 0]}]"},
            "steady.antenna[1].name: an earlier antenna"},
           {{"steady.frequencies=[]"}, "steady.frequencies: the list is empty"},
           {{"steady.frequencies=5"}, "steady.frequencies: 5 is a number of frequencies"},
           {{"steady.window=[0.5, 0.6]"}, "steady.window: it needs a number"},
           {{"steady.frequencies_ghz=[4]"}, "steady.frequencies_ghz: give frequencies or"},
           {{"crystal={frequency_ghz=4, rod=[{radius=0.1, epsilon=9}]}", "steady.maps_ghz=[4]"},
            "steady.maps_ghz: frequencies in GHz need crystal.lattice_constant_mm"},
           // f₀ + fₘ = 9.52 GHz, and √(f₀(f₀ + fₘ)) = 6.530666122 GHz.
           {{"steady.maps_ghz=[9.52]"},
            "steady.frequencies: at 9.52 GHz the ferrite rod at (0, 0)"},
           {{"crystal.frequency_ghz=6.530666122"}, "crystal.frequency_ghz: at 6.53066612 GHz"},
           {{"crystal.rod.profile=super-gaussian", "steady.maps_ghz=[5]"},
            "steady.frequencies: at 5 GHz the ferrite rod at (0, 0) is a super-Gaussian"},
           {{"crystals.cladding.rod.kappa=-1"}, "crystals.cladding.rod[0].kappa: with mu = 1"},
           {{"crystals.cladding.rod.linewidth_oe=9"},
            "crystals.cladding.rod[0].linewidth_oe: only"},
           {{"crystals.cladding.rod.radius=0.1"},
            "crystals.cladding.rod[0].radius: it needs profile"},
           {{"crystals.cladding.rod.profile=ellipse"},
            "crystals.cladding.rod[0].radii: is missing"},
           {{"crystals.cladding.lattice=[[1, 0], [2, 0]]"}, "crystals.cladding.lattice: the two"},
           {{"crystals.cladding.background=2"}, "crystals.cladding.background: it is 2, but"},
           {{"crystals.cladding.lattice_constant_mm=9"},
            "crystals.cladding.lattice_constant_mm: it"},
           {{"crystals={lattice='square'}"}, "crystals.lattice: it is not a table"},
           {{"crystal.rod.radius=4.2"}, "crystal.rod[0].radius: 4.2 is larger than the cell"},
           {{"crystal.rod=[]"}, "device.region[0].crystal: is missing"},
           {{"device.region[1].crystal=clading"},
            "device.region[1].crystal: there is no [crystals.clading]; did you mean cladding?"},
           {{"device.region[0].x=[0.2, 0.8]"}, "device.region[0]: it is empty"},
           {{"device.region[0]={x=[0, 1]}"}, "device.region[0]: it needs both x and y"},
           {{"device.metal=[{polygon=[[0, 0], [1, 1], [1, 0], [0, 1]]}]"},
            "device.metal[0].polygon: it crosses itself"},
           {{"device.metal.x=[0, 1]"}, "device.metal[0]: it needs"},
           {{"device.metal.centre=[30, 0]"}, "device.metal[0]: it lies outside"},
           {{"device.rod=[{centre=[9, 0], radius=0.1, epsilon=2}]"},
            "device.rod[0].centre: the rod"},
           {{"device.vacancy.at=[0.5, 0]"}, "device.vacancy[0].at: no rod"},
           {{"device.rod_file.path=absent.csv"}, "device.rod_file[0].path: there is no file"},
           {{"device.absorber_depth=4"}, "device.absorber_depth: layers of depth 4 fill"},
           {{"device.boundary={lft='metal'}"}, "device.boundary: must be"},
           {{"device.probe.at=[0, 0]"}, "device.probe: unknown key; did you mean steady.probe?"},
           {{"bands.resolution=20"}, "bands.resolution: it is the cutoff of plane waves"},
           {{"crystal.rod.gyration=1"}, "crystal.rod[0].gyration: it acts only on TE"}}) {
    std::vector<std::string> all{kOneSource};
    all.insert(all.end(), overrides.begin(), overrides.end());
    const std::string refusal = fixtures::error_of([&] { loaded_case(work, all); });
    EXPECT_TRUE(refusal.starts_with(message)) << overrides.back() << "\n" << refusal;
  }
  const Workspace without_device("[steady]\nfrequencies = [0.5]");
  EXPECT_TRUE(has(without_device.run().err, "device: is missing"));
}

TEST(AppDevice, DoubtfulInputIsOnlyWarnedOf) {
  const Workspace work(kTwoCrystals);
  fixtures::Warnings warnings;
  const Case input = loaded_case(work,
                                 {kOneSource, "steady.probe.at=[0, 2.5]", "bands.count=2",
                                  "crystal.frequency_ghz=4.28", "crystal.rod.linewidth_oe=30"},
                                 warnings);
  EXPECT_TRUE(warnings.text.starts_with("crystal.rod[0].linewidth_oe: [bands] and the lattice"));
  EXPECT_TRUE(has(input.device->steady_warnings.at(0), "(0, 2.5) lies in an absorbing layer"));
  EXPECT_EQ(stages_of(input), (std::vector<std::string>{"bands", "device", "steady"}));
}

TEST(AppDevice, TheNewKeysOfARodLeaveOtherCasesAsTheyWere) {
  const Workspace work("[[crystal.rod]]\nradius = 0.2\nepsilon = 9\n[bands]");
  EXPECT_EQ(loaded_case(work, {}).resolved["crystal"]["rod"][0].dump(),
            R"({"centre":[0.0,0.0],"radius":0.2,"profile":"super-gaussian","epsilon":9.0,)"
            R"("mu":1.0,"kappa":0.0})");
  EXPECT_EQ(fixtures::error_of([&] { loaded_case(work, {"crystal.rod=[{}]"}); }),
            "crystal.rod[0].radius: is missing; it must be a positive number up to 100");
  EXPECT_TRUE(has(work.run({"bands.metal=1"}).err, "it belongs under [wall]"));
}

TEST(AppDevice, EachStageDependsOnItsOwnKeys) {
  const Workspace work(kTwoCrystals);
  const auto runs = [&](const std::string& change) {
    const Case input = loaded_case(work, {kOneSource, change});
    return std::array{run_name("device", settings_of_stage(input, "device", {})),
                      run_name("steady", settings_of_stage(input, "steady", {}))};
  };
  const auto first = runs("crystals.cladding.background=1");
  const auto redone_by = [&](const std::string& change) {
    const auto second = runs(change);
    return std::string(second[0] == first[0] ? "" : "d") + (second[1] == first[1] ? "" : "s");
  };
  EXPECT_EQ(redone_by("steady.ranks_per_frequency=2"), "");
  EXPECT_EQ(redone_by("device.tolerance=1e-4"), "s");
  EXPECT_EQ(redone_by("steady.loss=0.1"), "s");
  EXPECT_EQ(redone_by("crystals.cladding.rod.angle=30"), "ds");
  EXPECT_FALSE(has(essence(loaded_case(work, {}).resolved), "background"));
}

TEST(AppDeviceParallel, CheckPrintsACaseThatResolvesToItself) {
  const Workspace work(kTwoCrystals);
  const Outcome first =
      call({"check", work / "case.toml", "--set", kOneSource, "--set", "crystals.α.background=1"});
  ASSERT_EQ(first.status, 0) << first.err;
  for (const char* part :
       {"\n[[crystals.cladding.rod]]\n", "# Rods in the device: 11\n", "#   steady takes "})
    EXPECT_TRUE(has(first.out, part)) << first.out;
  const Workspace again(first.out);
  const std::string second = call({"check", again / "case.toml"}).out;
  const auto settings = [](const std::string& text) { return text.substr(0, text.find("# Rods")); };
  EXPECT_EQ(settings(second), settings(first.out));
}

TEST(AppDeviceParallel, ADeviceAloneStoresItsGeometry) {
  const Workspace work(kTwoCrystals);
  const Outcome outcome = work.run();
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(work.summary()["device"], Json::parse(R"({"rods": 11, "metals": 1, "warnings": []})"));
  const io::File file = io::File::open(fixtures::world(), work / "out/device.h5");
  EXPECT_EQ(file.read<double>("box"), (std::vector<double>{-1, 4, -1, 3}));
  EXPECT_EQ(file.read<Index>("sides"), (std::vector<Index>{0, 1, 1, 2}));
  EXPECT_EQ(file.read<double>("absorber"), (std::vector{1.0, 0.5}));
  EXPECT_EQ(file.read_points("rods/centre").at(7), Vec2(0.5, 2));
  EXPECT_EQ(file.read<Index>("rods/profile"),
            (std::vector<Index>{1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2}));
  EXPECT_EQ(file.read<Index>("rods/bias").at(0), -1);
  EXPECT_EQ(file.read<Index>("rods/first_corner").at(7), 4);
  EXPECT_EQ(file.shape("rods/corners"), (io::Shape{20, 2}));
  EXPECT_EQ(file.read_points("metal/radii").at(0), Vec2(0.5, 0.5));
  EXPECT_EQ(file.shape("metal/corners"), (io::Shape{0, 2}));
}

TEST(AppDeviceParallel, AFileOfRodsCountsByItsContentsAndItsFaultsNameTheLine) {
  const Workspace work(
      "[device]\nx = [0, 3]\ny = [0, 2]\n"
      "[[device.rod_file]]\npath = 'a.csv'\nprofile = 'cylinder'\nradius = 0.2\nepsilon = 9");
  const std::string rods = "x;y;profile;r1;r2;eps\n1;1;;;;\n2;0,5;Ellipse;0,3;0,1;4\n";
  save_in(work, "a.csv", rods);
  save_in(work, "b.csv", rods);
  const std::vector<device::Rod> read = loaded_case(work, {}).device->device.rods;
  ASSERT_EQ(read.size(), 2);
  EXPECT_EQ(read[0].shape.radii, Vec2(0.2, 0.2));
  EXPECT_EQ(read[0].substance.epsilon, 9);
  EXPECT_EQ(read[1].shape.radii, Vec2(0.3, 0.1));
  EXPECT_EQ(read[1].substance.epsilon, 4);

  EXPECT_EQ(work.run().status, 0);
  EXPECT_TRUE(has(work.run({"device.rod_file.path=b.csv"}).out, "device: reused"));
  save_in(work, "a.csv", "1 1");
  EXPECT_TRUE(has(work.run().out, "the file of device.rod_file[0].path changed"));

  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"x,y,r\n1,1,0.1\n2,1,-0.1", "a.csv, line 3, radius: must be a positive number"},
           {"x,y,shape\n1,1,ellipse", "a.csv, line 2, radii: is missing"},
           {"x,y,r1,r2\n1,1,0.1,0.2", "a.csv, line 2, radii: it needs profile = \"ellipse\""},
           {"1 1\n30 1", "a.csv, line 2: the rod's centre (30, 1) lies outside"}}) {
    save_in(work, "a.csv", text);
    const Outcome outcome = work.run();
    EXPECT_EQ(outcome.status, 2);
    EXPECT_TRUE(has(outcome.err, message)) << outcome.err;
    EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
  }
}

}  // namespace
}  // namespace gyrowave::app
