#include <gtest/gtest.h>

#include "support/devices.hpp"
#include "support/fixtures.hpp"
#include "support/multiple_scattering.hpp"
#include "support/random_cluster.hpp"
#include "support/random_crystal.hpp"

namespace gyrowave::steady {
namespace {

using namespace fixtures;
using device::Boundary;
using device::Shape;

/// Returns the error at the probes, which must be within the tolerance and twice the estimate.
double expect_as_scattered(const device::Device& device, const Settings& settings) {
  const Point point = solve_device(self(), device, settings).at(0);
  const double error = relative_error(
      point.probes,
      scattered_field(device, settings.sources, settings.probes, settings.frequencies[0]));
  EXPECT_LE(error, settings.tolerance);
  EXPECT_LE(error, 2 * point.error);
  EXPECT_LE(point.error, settings.tolerance);
  EXPECT_NEAR((point.absorbed[0] + point.radiated[0]) / point.emitted[0], 1, settings.tolerance);
  return error;
}

TEST(Steady, ALineCurrentInFreeSpaceEmitsWhatItShould) {
  for (const double frequency : {0.01, 0.552, 3.0}) {
    device::Device space{
        {{-1, 2}, {-0.5, 0.7}},
        {{{Boundary::kOpen, Boundary::kOpen}, {Boundary::kOpen, Boundary::kOpen}}}};
    space.background = 2;
    Settings settings{{frequency}, 1e-4};
    settings.sources = {{{0.1, 0.2}, {0, 2}}};
    settings.probes = {{2, 0.7}, {0.11, 0.21}};
    settings.ldos = {{1, 0}};
    // A closed contour, anticlockwise.
    const std::vector<Vec2> corners{{-0.5, -0.4}, {1, 0.1}, {0, 0.6}};
    for (int i = 0; i < 3; ++i) settings.lines.push_back({"", corners[i], corners[(i + 1) % 3]});
    expect_as_scattered(space, settings);
    const Point point = solve_device(self(), space, settings).at(0);
    const double power = 4 * kTwoPi * frequency / 8;
    EXPECT_NEAR(point.emitted[0] / power, 1, 1e-4) << frequency;
    EXPECT_NEAR(point.lines.sum() / power, 1, 1e-4) << frequency;
    EXPECT_NEAR(point.ldos[0], 1, 1e-4) << frequency;
  }
}

TEST(Steady, TheOpenClusterIsThatOfMultipleScattering) {
  const device::Substance real{15, 1, 0, 1e-3,
                               device::Ferrite{1600, 1810, 30, {}, 299.792458 / 38.7}};
  // At 0.9 the real ferrite has μ̃ < 0.
  for (const auto& [substance, frequency] : {std::pair{kYig, 0.552}, {real, 0.54}, {real, 0.9}}) {
    const device::Device cluster =
        square_crystal({{-1, 8.5}, {-1, 6.5}}, {{0, 7}, {0, 5}}, Boundary::kOpen, substance);
    Settings settings{{frequency}};
    settings.sources = {{{2.5, 5.5}}};
    settings.probes = {{6.5, 5.4}, {0.5, 5.5}, {3.5, 2.5}, {8, 2.5}};
    EXPECT_LT(expect_as_scattered(cluster, settings), 3e-5) << frequency;
    settings.tolerance = 1e-5;
    EXPECT_LT(expect_as_scattered(cluster, settings), 2e-6) << frequency;
  }
}

TEST(Steady, SeededClustersAreWithinTwiceTheirEstimate) {
  double worst = 0;
  for (int seed = 0; seed < sample_size(8); ++seed) {
    SCOPED_TRACE(seed);
    auto [cluster, settings] = random_cluster(seed);
    settings.tolerance = std::array{1e-3, 1e-2, 1e-3, 1e-5}[seed / 2 % 4];
    const Point point = solve_device(self(), cluster, settings).at(0);
    const double error = relative_error(
        point.probes,
        scattered_field(cluster, settings.sources, settings.probes, settings.frequencies[0]));
    worst = std::max(worst, error / point.error);
  }
  EXPECT_LE(worst, 2);
  std::cout << "the error is at most " << worst << " of the estimate\n";
}

TEST(Steady, RodsThatAllDifferAreThoseOfMultipleScattering) {
  device::Device glass = square_crystal({{-1, 8}, {-1, 8}}, {{0, 7}, {0, 7}}, Boundary::kOpen);
  const Matrix noise = random_matrix(3, 64, 2);
  for (Index i = 0; i < 64; ++i) {
    glass.sites[i] += 0.15 * Vec2(noise(i, 0).real(), noise(i, 0).imag());
    glass.rods[i].shape = Shape::circle(glass.sites[i], 0.11 + 0.03 * noise(i, 1).real());
  }
  Settings settings{{0.5}};
  settings.sources = {{{0.5, 7.5}}};
  settings.probes = {{6.5, 7.4}, {7.6, 2}, {3.4, 3.5}};
  expect_as_scattered(glass, settings);
}

TEST(Steady, AMetalSideOrSlabIsAMirror) {
  device::Device above = square_crystal({{-2, 2}, {0, 2}}, {{-1, 1}, {1, 1}}, Boundary::kOpen);
  Settings settings{{0.5}, 1e-4};
  settings.sources = {{{0.3, 0.4}}};
  settings.probes = {{1.5, 0.5}, {-1, 1.9}};
  // Metal that reaches an open side goes on for ever, also where rods make the solver move that
  // side.
  above.rods.push_back({Shape::circle({2, 1.5}, 0.3), false, {4}});
  device::Device on_slab = above;
  on_slab.box.y.low = -1;
  on_slab.metals = {Shape::polygon(device::Box{{-2, 2}, {-0.2, 0}}.corners())};
  above.sides[1][0] = Boundary::kMetal;
  expect_as_scattered(above, settings);
  EXPECT_LT(relative_error(solve_device(self(), on_slab, settings)[0].probes,
                           scattered_field(above, settings.sources, settings.probes, 0.5)),
            1e-4);
}

// The values are from curved finite elements of degree 8 to 10 in NGSolve; tests/peers has that
// program.
TEST(Steady, ThePlainAndTheNotchedBoxAreThoseOfFiniteElements) {
  device::Device box =
      square_crystal({{-15.5, 15.5}, {-4.5, 4.5}}, {{-15, 15}, {-4, 4}}, Boundary::kMetal);
  Settings settings{{0.552}, 1e-3, 0.01};
  settings.sources = {{{-11.5, 3.5}}};
  settings.probes = {{-5.5, 3.5}, {7.5, 3.5}, {14.5, 0.5}};
  const Eigen::Vector3cd plain(Complex(-0.013871, -0.060213), Complex(-0.029592, 0.020376),
                               Complex(0.021402, -0.005201));
  EXPECT_LT(relative_error(solve_device(self(), box, settings)[0].probes, plain), 1e-4);
  box.metals = {Shape::polygon(device::Box{{-1.5, 1.5}, {1.5, 4.5}}.corners())};
  const Eigen::Vector3cd notched(Complex(-0.016411, -0.062207), Complex(0.026921, 0.011565),
                                 Complex(-0.012893, -0.012468));
  EXPECT_LT(relative_error(solve_device(self(), box, settings)[0].probes, notched), 1e-4);
}

TEST(Steady, ASuperGaussianIsTheLimitOfNestedCylinders) {
  // Many cylinders of graded material, with an error that falls as the square of their step.
  const auto field_with = [](int shells) {
    device::Device device = square_crystal({{-1, 1}, {-1, 1}}, {}, Boundary::kOpen, {6, 2, 1}, 0.3);
    device.rods[0].smooth = true;
    if (shells > 0) device.rods.clear();
    for (int i = shells; i > 0; --i) {
      const double share = std::exp2(-std::pow(1.6 * (i - 0.5) / shells, 6));
      device.rods.push_back({Shape::circle(Vec2::Zero(), 0.48 * i / shells),
                             false,
                             {1 + 5 * share, 1 + share, share}});
    }
    Settings settings{{0.5}, 1e-3};
    settings.sources = {{{0.8, 0.1}}};
    settings.probes = {{-0.7, 0.4}, {0.1, -0.9}};
    return solve_device(self(), device, settings)[0].probes;
  };
  EXPECT_LT(relative_error((4 * field_with(20) - field_with(10)) / 3, field_with(0)), 5e-4);
}

}  // namespace
}  // namespace gyrowave::steady
