// Tests of the multiple-scattering check itself, against which the steady stage is tested.
#include <gtest/gtest.h>

#include "support/multiple_scattering.hpp"
#include "support/numbers.hpp"
#include "support/random_cluster.hpp"

namespace gyrowave {
namespace {

using fixtures::scattered_field;

device::Device unbounded_air() {
  device::Device device{{{-1, 8.5}, {-1, 6.5}}};
  for (auto& pair : device.sides) pair.fill(device::Boundary::kOpen);
  return device;
}

/// A ferrite whose μ̃ is negative at the frequency 0.9, on a lattice with a = 38.7 mm.
device::Substance lossy_garnet() {
  return {.epsilon = 15,
          .loss_tangent = 1e-3,
          .ferrite = device::Ferrite{.bias_oe = 1600,
                                     .saturation_gauss = 1810,
                                     .linewidth_oe = 30,
                                     .ghz_per_unit = 299.792458 / 38.7}};
}

/// Two rods and a metal circle, with gaps of a third of the smaller radius.
device::Device crowded_circles() {
  device::Device device = unbounded_air();
  device.background = 1.7;
  device.rods = {{device::Shape::circle({0, 0}, 0.3), false, lossy_garnet()},
                 {device::Shape::circle({0.5, 0}, 0.15), false, {15, 14, -12.4}}};
  device.metals = {device::Shape::circle({0, 0.7}, 0.3)};
  return device;
}

/// Points all round a circle, at a multiple of its radius.
std::vector<Vec2> points_round(const device::Shape& circle, double multiple) {
  std::vector<Vec2> points(12);
  for (int i = 0; i < 12; ++i) points[i] = circle.transformed(0, multiple).point(kTwoPi * i / 12);
  return points;
}

TEST(SteadyCheck, GivesTheFieldOfALineCurrentInFreeSpace) {
  // With ω = 1 and ε = 4, the probes have kr = 1 and 10. These are H₀⁽²⁾ = J₀ − iY₀ there.
  const Vector hankel{{Complex(0.7651976865579666, -0.0882569642156770),
                       Complex(-0.2459357644513483, -0.0556711672835994)}};
  const Complex current(0.6, -1.1);
  device::Device device = unbounded_air();
  device.background = 4;
  const auto error = [&] {
    const Vector field =
        scattered_field(device, {{{1, 1}, current}}, {{1.5, 1}, {4, 5}}, 1 / kTwoPi);
    return fixtures::distance(field, current / 4.0 * hankel);
  };
  EXPECT_LT(error(), 1e-14);
  // Rods of the background's own substance change nothing, in them or outside.
  device.rods = {{device::Shape::circle({1.7, 1.1}, 0.4), false, {4}},
                 {device::Shape::circle({2.5, 1.5}, 0.3), false, {4}}};
  EXPECT_LT(error(), 1e-11);
}

// The values come from another multiple-scattering program, with which curved finite elements of
// high degree agree to 2e-6. They are rounded to seven decimals.
TEST(SteadyCheck, GivesTheKnownFieldsOfAnOpenCluster) {
  const auto error = [](const device::Substance& substance, double frequency,
                        const std::vector<Complex>& known) {
    device::Device device = unbounded_air();
    for (int column = 0; column < 8; ++column) {
      for (int row = 0; row < 6; ++row)
        device.rods.push_back({device::Shape::circle(Vec2(column, row), 0.11), false, substance});
    }
    const Vector field = scattered_field(device, {{{2.5, 5.5}}},
                                         {{6.5, 5.4}, {0.5, 5.5}, {3.5, 2.5}, {8, 2.5}}, frequency);
    return fixtures::distance(std::vector(field.begin(), field.end()), known);
  };
  EXPECT_LT(error({15, 14, 12.4}, 0.552,
                  {{0.0180580, 0.0423440},
                   {0.0157952, 0.0305663},
                   {-0.0085316, -0.0073998},
                   {0.0018129, 0.0066521}}),
            1e-7);
  EXPECT_LT(error(lossy_garnet(), 0.54,
                  {{-0.0095543, 0.0027458},
                   {0.0258048, -0.0027261},
                   {-0.0119439, 0.0337018},
                   {-0.0049647, 0.0032143}}),
            1e-7);
  EXPECT_LT(error(lossy_garnet(), 0.9,
                  {{-0.3157940, 0.2101236},
                   {-0.4203417, -0.2171776},
                   {0.1638416, -0.0174941},
                   {-0.0192977, 0.0617543}}),
            1e-7);
}

// The two sides of a surface are summed from different series, which agree only once both have
// converged.
TEST(SteadyCheck, MeetsTheConditionsAtSurfacesAcrossNarrowGaps) {
  const device::Device device = crowded_circles();
  const auto field_round = [&](const device::Shape& circle, double multiple) {
    return scattered_field(device, {{{0.45, 0.35}}}, points_round(circle, multiple), 0.9);
  };
  constexpr double kStep = 1e-13;
  for (const device::Rod& rod : device.rods) {
    const Vector inside = field_round(rod.shape, 1 - kStep);
    EXPECT_GT(inside.norm(), 0.1);
    EXPECT_LT(fixtures::distance(inside, field_round(rod.shape, 1 + kStep)), 1e-10);
  }
  EXPECT_LT(field_round(device.metals[0], 1 + kStep).norm(), 1e-10);
  EXPECT_EQ(field_round(device.metals[0], 0.5).norm(), 0);
}

TEST(SteadyCheck, HasNoFieldOnMetalSides) {
  device::Device device = crowded_circles();
  device.box = {{-0.6, 2}, {-2, 1.3}};
  device.sides[0][0] = device.sides[1][1] = device::Boundary::kMetal;
  const Vector field = scattered_field(
      device, {{{0.8, 0.6}}}, {{-0.6, 0.1}, {-0.6, -1.5}, {0.2, 1.3}, {1.7, 1.3}, {1, 0}}, 0.6);
  EXPECT_LT(field.head(4).norm(), 1e-10);
  EXPECT_GT(std::abs(field[4]), 0.01);
}

TEST(SteadyCheck, SwapsSourceAndProbeWhenTheBiasIsReversed) {
  for (int seed = 0; seed < 4; ++seed) {
    auto [device, settings] = fixtures::random_cluster(seed);
    const Vec2 a = settings.sources[0].at;
    const Vec2 b = settings.probes[1];
    const Vector forward = scattered_field(device, {{a}}, {b}, settings.frequencies[0]);
    for (device::Rod& rod : device.rods) {
      rod.substance.kappa *= -1;
      if (rod.substance.ferrite) rod.substance.ferrite->bias_oe *= -1;
    }
    const Vector backward = scattered_field(device, {{b}}, {a}, settings.frequencies[0]);
    EXPECT_LT(fixtures::distance(forward, backward), 1e-10 * forward.norm()) << seed;
  }
}

TEST(SteadyCheck, RefusesWhatItCannotSolve) {
  const auto refuses = [](const auto& change, const std::string& words) {
    device::Device device = crowded_circles();
    change(device);
    const std::string message = fixtures::error_of([&] {
      scattered_field(device, {{{2, 2}}}, {{3, 3}}, 0.5);
    });
    EXPECT_NE(message.find(words), std::string::npos) << message;
  };
  refuses([](device::Device& d) { d.rods[0].smooth = true; }, "sharp surfaces");
  refuses([](device::Device& d) { d.rods[0].shape.radii[1] = 0.2; }, "needs circles");
  refuses([](device::Device& d) { d.metals[0].centre = {0, 0.5}; }, "touch nothing");
  refuses([](device::Device& d) { d.metals[0].centre = {2, 2.1}; }, "sources outside");
  refuses([](device::Device& d) { d.sides[0].fill(device::Boundary::kMetal); }, "each side");
}

}  // namespace
}  // namespace gyrowave
