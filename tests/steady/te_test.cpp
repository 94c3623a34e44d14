#include <gtest/gtest.h>

#include "support/devices.hpp"
#include "support/fixtures.hpp"
#include "support/multiple_scattering.hpp"
#include "support/random_crystal.hpp"

namespace gyrowave {
namespace {

/// Two lossy, gyrotropic cylinders in an open dielectric, for TE waves.
device::Device te_pair() {
  device::Device device{{{-1, 1.5}, {0, 1.6}}};
  for (auto& pair : device.sides) pair.fill(device::Boundary::kOpen);
  device.te = true;
  device.background = 2;
  const device::Substance substance =
      device::Substance{.epsilon = 9, .mu = 1.2, .loss_tangent = 0.02, .gyration = 2}.for_te(2);
  device.sites = {{-0.4, 0.6}, {0.7, 0.9}};
  for (const Vec2& site : device.sites)
    device.rods.push_back({device::Shape::circle(site, 0.25), false, substance});
  return device;
}

steady::Settings te_settings() {
  steady::Settings settings;
  settings.frequencies = {0.35};
  settings.tolerance = 1e-4;
  settings.sources = {{{0.1, 0.45}, 1}};
  settings.probes = {{1.2, 0.3}, {-0.45, 0.7}, {-0.7, 1.3}, {0.6, 0.3}};
  return settings;
}

/// H among the cylinders without any metal. The check solves the equation of E, whose current
/// must be the background's ε times the magnetic one.
Vector te_by_scattering(const device::Device& device, const steady::Settings& settings) {
  return device.background * fixtures::scattered_field(device, settings.sources, settings.probes,
                                                       settings.frequencies[0]);
}

TEST(SteadyTe, AgreesWithMultipleScattering) {
  const steady::Point point =
      fixtures::solve_device(fixtures::world(), te_pair(), te_settings())[0];
  EXPECT_LT(fixtures::relative_error(point.probes, te_by_scattering(te_pair(), te_settings())),
            1e-4);
  EXPECT_GT(point.absorbed[0], 0);
  EXPECT_NEAR((point.absorbed[0] + point.radiated[0]) / point.emitted[0], 1, 1e-4);
}

// So many different tiles are solved by cylindrical waves, and not on meshes.
TEST(SteadyTe, ManyDifferentRodsAgreeWithMultipleScattering) {
  device::Device device =
      fixtures::square_crystal({{-0.5, 7.5}, {-0.5, 7.5}}, {{0, 7}, {0, 7}},
                               device::Boundary::kOpen, te_pair().rods[0].substance);
  device.te = true;
  device.background = 2;
  double factor = 1;
  for (device::Rod& rod : device.rods) rod.shape = rod.shape.transformed(0, factor *= 1.005);
  steady::Settings settings = te_settings();
  settings.probes = {{7.2, 0.3}, {3.5, 6.6}};
  EXPECT_LT(fixtures::relative_error(
                fixtures::solve_device(fixtures::world(), device, settings)[0].probes,
                te_by_scattering(device, settings)),
            1e-4);
}

// A magnetic current along a metal wall has an image of the same sign.
TEST(SteadyTe, MetalActsAsAMirror) {
  device::Device images = te_pair();
  for (device::Rod rod : te_pair().rods) {
    rod.shape.centre[1] *= -1;
    rod.substance.kappa *= -1;
    images.rods.push_back(rod);
  }
  steady::Settings doubled = te_settings();
  doubled.sources.push_back({{0.1, -0.45}, 1});
  const Vector exact = te_by_scattering(images, doubled);

  device::Device on_side = te_pair();
  on_side.sides[1][0] = device::Boundary::kMetal;
  device::Device on_slab = te_pair();
  on_slab.box.y.low = -0.7;
  on_slab.metals = {device::Shape::polygon(device::Box{{-1, 1.5}, {-0.3, 0}}.corners())};
  for (const device::Device& device : {on_side, on_slab}) {
    const steady::Point point = fixtures::solve_device(fixtures::world(), device, te_settings())[0];
    EXPECT_LT(fixtures::relative_error(point.probes, exact), 1e-4);
  }
}

TEST(SteadyTe, TheTilesDoNotShowInTheResult) {
  double worst = 0;
  for (int seed = 0; seed < fixtures::sample_size(2); ++seed) {
    device::Device device = fixtures::tangled_device(seed);
    device.te = true;
    steady::Settings settings{
        {0.3}, 1e-3, 0.1, {{{-1.42, -1.4}, 1}}, {}, {{1.4, 1.43}, {1.41, -1.4}}};
    const steady::Point first = fixtures::solve_device(fixtures::self(), device, settings)[0];
    EXPECT_NEAR((first.absorbed[0] + first.radiated[0]) / first.emitted[0], 1, 1e-3);
    device.sites.clear();
    device.filling = device::Sites{Lattice({0.9, 0.2}, {-0.3, 1.1}), {Vec2(0.1, 0.3)}};
    const steady::Point second = fixtures::solve_device(fixtures::self(), device, settings)[0];
    worst = std::max(worst, fixtures::relative_error(second.probes, first.probes));
  }
  EXPECT_LT(worst, 2e-3);
}

}  // namespace
}  // namespace gyrowave
