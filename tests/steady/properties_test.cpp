#include <gtest/gtest.h>

#include "support/devices.hpp"
#include "support/fixtures.hpp"
#include "support/multiple_scattering.hpp"
#include "support/random_crystal.hpp"

namespace gyrowave::steady {
namespace {

using namespace fixtures;
using device::Boundary;
using device::Shape;

Settings corner_to_corner(double frequency) {
  Settings settings{{frequency}, 1e-3, 0.05};
  settings.sources = {{{-1.4, -1.37}}};
  settings.probes = {{1.38, 1.4}, {-1.4, 1.39}};
  return settings;
}

TEST(Steady, TangledDevicesAreWithinTwiceTheirEstimateOfATighterRun) {
  double worst = 0;
  for (int seed = 0; seed < sample_size(2); ++seed) {
    Settings settings = corner_to_corner(0.25 + 0.05 * (seed % 7));
    const Point loose = solve_device(self(), tangled_device(seed), settings)[0];
    settings.tolerance = 2e-5;
    worst = std::max(
        worst, relative_error(loose.probes,
                              solve_device(self(), tangled_device(seed), settings)[0].probes) /
                   loose.error);
  }
  EXPECT_LE(worst, 2);
  std::cout << "the error is at most " << worst << " of the estimate\n";
}

TEST(Steady, TheTilesDoNotShowInTheResult) {
  // Touching rods, an ellipse that metal cuts, and a polygon: on their own tiles, and cut by
  // others.
  device::Device device = square_crystal({{-1.5, 1.5}, {-1.5, 1.5}}, {{-1, 0}, {0, 0}},
                                         Boundary::kMetal, {4, 2, 1}, 0.5);
  device.rods.push_back({Shape{{0.9, 0.8}, {0.4, 0.15}, 1}, false, {9}});
  device.rods.push_back({Shape::polygon({{0.2, -1}, {0.8, -0.9}, {0.6, -0.5}}), false, {5, 3, -2}});
  device.metals = {Shape::polygon({{0.9, 0.5}, {1.6, 0.4}, {1.6, 0.8}})};
  const Matrix first = solve_device(self(), device, corner_to_corner(0.3))[0].probes;
  device.sites.clear();
  device.filling = device::Sites{Lattice({0.9, 0.2}, {-0.3, 1.1}), {Vec2(0.1, 0.3)}};
  EXPECT_LT(relative_error(solve_device(self(), device, corner_to_corner(0.3))[0].probes, first),
            1e-3);
}

device::Device edge_guide(Boundary ends) {
  device::Device guide =
      square_crystal({{-0.5, 11.5}, {-0.5, 3.5}}, {{0, 11}, {0, 3}}, Boundary::kMetal);
  guide.sides[0] = {ends, ends};
  guide.absorber = {3, 1};
  return guide;
}

TEST(Steady, ReversingTheBiasSwapsTheTwoDirections) {
  device::Device guide = edge_guide(Boundary::kAbsorbing);
  Settings settings{{0.55}};
  settings.antennas = {{"left", {3.5, 3.1}}, {"right", {7.5, 3.2}}};
  const Point before = solve_device(self(), guide, settings)[0];
  for (device::Rod& rod : guide.rods) rod.substance.kappa *= -1;
  const Point after = solve_device(self(), guide, settings)[0];
  EXPECT_LT(relative_error(after.scattering.transpose(), before.scattering), 1e-5);
  EXPECT_GT(std::abs(before.scattering(1, 0)), 10 * std::abs(before.scattering(0, 1)));
  EXPECT_EQ(before.radiated.norm(), 0);
  EXPECT_LT(relative_error(before.absorbed, before.emitted), 1e-3);
}

TEST(Steady, AClosedDeviceWithoutLossScattersUnitarily) {
  Settings settings{{0.549}, 1e-4};
  settings.antennas = {{"a", {3.5, 3.1}}, {"b", {7.5, 3.2}}, {"c", {5.5, -0.2}}};
  const Matrix s = solve_device(self(), edge_guide(Boundary::kMetal), settings)[0].scattering;
  EXPECT_LT(distance(s.adjoint() * s, Matrix::Identity(3, 3)), 1e-4);
}

TEST(Steady, ASweepHasNoGlitchWhereATileResonatesAndEqualsSingleRuns) {
  const device::Device cluster =
      square_crystal({{-1, 3}, {-1, 2}}, {{0, 2}, {0, 1}}, Boundary::kOpen);
  Settings settings{{}, 1e-3};
  settings.sources = {{{0.5, 1.5}}};
  settings.probes = {{2.5, 0.5}, {1, 0.05}};
  for (int i = 0; i < 21; ++i) settings.frequencies.push_back(0.5777 + 2e-4 * i);
  const std::vector<Point> points = solve_device(self(), cluster, settings);
  for (const Point& point : points) {
    const Vector exact =
        scattered_field(cluster, settings.sources, settings.probes, point.frequency);
    EXPECT_LT(relative_error(point.probes, exact), point.error) << point.frequency;
  }
  settings.frequencies = {points[3].frequency};
  EXPECT_LT(relative_error(solve_device(self(), cluster, settings)[0].probes, points[3].probes),
            1e-6);
}

TEST(Steady, AProbeOnANodeIsSaidToBeDarkAndAnUnreachableToleranceIsAnError) {
  const device::Device box =
      square_crystal({{-1, 1.0}, {-0.7, 0.7}}, {{1, 0}, {1, 0}}, Boundary::kMetal);
  Settings settings{{0.3}, 1e-3, 0.1};
  settings.sources = {{{-0.6, 0.3}, 1}, {{-0.6, -0.3}, -1}};
  settings.probes = {{0.37, 0}};
  device::Device uneven = box;
  uneven.filling->points = {{0.2, 0.1}};
  const Point point = solve_device(self(), uneven, settings)[0];
  EXPECT_TRUE(point.probes_are_dark);
  EXPECT_LT(std::abs(point.probes(0, 0)), 1e-6);

  settings.sources.pop_back();
  settings.loss = 0;
  settings.frequencies = {std::hypot(1 / 2.0, 1 / 1.4) / 2};  // the box's lowest resonance
  const std::string message = error_of([&] { solve_device(self(), box, settings); });
  EXPECT_NE(message.find("give it some loss"), std::string::npos) << message;
}

TEST(SteadyParallel, TheRanksAndTheirGroupsChangeNothing) {
  device::Device device = square_crystal({{-1, 4}, {-1, 2}}, {{0, 3}, {0, 1}}, Boundary::kOpen);
  device.sides[1][0] = Boundary::kMetal;
  // At the second frequency the tiles keep interior unknowns.
  Settings settings{{0.55, 0.5797}, 1e-2};
  settings.sources = {{{0.5, 1.5}}};
  settings.probes = {{3.5, 0.5}};
  settings.lines = {{"", {1.4, -1}, {2.6, 2}}};
  std::vector<Point> alone;
  world().on_root([&] { alone = solve_device(self(), device, settings); });
  world().broadcast(alone);
  for (const int ranks : {1, world().size()}) {
    settings.ranks_per_frequency = ranks;
    const std::vector<Point> shared = solve_device(world(), device, settings);
    for (std::size_t i = 0; i < alone.size(); ++i) {
      EXPECT_LT(relative_error(shared[i].probes, alone[i].probes), 1e-9);
      EXPECT_LT(relative_error(shared[i].lines, alone[i].lines), 1e-9);
      EXPECT_LT(relative_error(shared[i].radiated, alone[i].radiated), 1e-9);
    }
  }
}

TEST(SteadyParallel, AMapHoldsTheFieldOfTheProbesAndTheFlowOfTheLines) {
  device::Device device = square_crystal({{-1, 1}, {-1, 1}}, {}, Boundary::kOpen);
  device.metals = {Shape::circle({0.6, -0.6}, 0.2)};
  Settings settings{{0.5, 0.4}, 1e-3};
  settings.sources = {{{-0.6, 0.3}}};
  settings.antennas = {{"a", {-0.2, -0.7}}};
  settings.maps = {1};
  settings.grid = {device.box, 10, 50};
  settings.probes = {settings.grid.point(5, 25), settings.grid.point(8, 40)};
  settings.lines = {{"", {0.3, -1}, {0.3, 1}}};
  settings.ranks_per_frequency = world().size();
  const Scratch scratch;
  const Steady steady =
      compute(device, settings, {{world(), scratch / "checkpoints", "test", {}}, silent()});
  io::File file = io::File::create(world(), scratch / "steady.h5");
  write(file, steady);
  const std::vector<Complex> field = file.read<Complex>("maps/field");
  const std::vector<double> flow = file.read<double>("maps/flow");
  for (const Index excitation : {0, 1}) {
    const auto pixel = [&](Index column, Index row) {
      return (excitation * 50 + row) * 10 + column;
    };
    const Eigen::Vector2cd at_probes(field.at(pixel(5, 25)), field.at(pixel(8, 40)));
    EXPECT_LT(relative_error(at_probes, steady.points[1].probes.col(excitation)), 1e-10);
    EXPECT_EQ(field.at(pixel(8, 10)), 0.0);
    double power = 0;
    for (Index row = 0; row < 50; ++row) power += 0.04 * flow.at(2 * pixel(6, row));
    EXPECT_NEAR(power / steady.points[1].lines(0, excitation), 1, 2e-3);
  }
}

}  // namespace
}  // namespace gyrowave::steady
