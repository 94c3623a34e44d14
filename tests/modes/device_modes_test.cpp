#include <gtest/gtest.h>

#include "gyrowave/modes/device/device_modes.hpp"
#include "gyrowave/modes/device/slices.hpp"
#include "support/devices.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::modes {
namespace {

using device::Box;
using device::Shape;

device::Device empty_metal_box(const Box& box, bool te = false) {
  constexpr device::Boundary kMetal = device::Boundary::kMetal;
  device::Device device{box, {{{kMetal, kMetal}, {kMetal, kMetal}}}};
  device.te = te;
  return device;
}

DeviceModes solve_device_modes(const device::Device& device, const DeviceSettings& settings,
                               const parallel::Communicator& comm = fixtures::world()) {
  const fixtures::Scratch scratch(comm);
  return device_modes(device, settings,
                      {{comm, scratch / "checkpoints", "test", {}}, fixtures::silent()});
}

/// Those of an empty rectangle, apart from the static field of TE waves.
std::vector<double> rectangle_frequencies(const Vec2& size, Interval window, bool te) {
  std::vector<double> frequencies;
  for (int m = te ? 0 : 1; m <= 2 * size[0] * window.high; ++m) {
    for (int n = te ? 0 : 1; n <= 2 * size[1] * window.high; ++n) {
      const double frequency = std::hypot(m / size[0], n / size[1]) / 2;
      if (frequency > 0 && window.contains(frequency)) frequencies.push_back(frequency);
    }
  }
  std::ranges::sort(frequencies);
  return frequencies;
}

void expect_resonances(const DeviceModes& found, const std::vector<double>& expected,
                       double tolerance) {
  EXPECT_TRUE(found.count_proved);
  ASSERT_EQ(found.modes.size(), expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i)
    EXPECT_NEAR(found.modes[i].frequency, expected[i], tolerance) << i;
}

// The reference is NGSolve's, with curved finite elements of degree 8 to 10, to six decimals.
TEST(Modes, AFerriteCrystalInABoxHasTheReferenceResonances) {
  const DeviceModes found =
      solve_device_modes(fixtures::square_crystal({{-3.5, 3.5}, {-2.5, 2.5}}, {{-3, 3}, {-2, 2}},
                                                  device::Boundary::kMetal),
                         {{0.53, 0.57}});
  expect_resonances(
      found, {0.533554, 0.538435, 0.543604, 0.548905, 0.554239, 0.559466, 0.564427, 0.568927},
      1e-6);
  EXPECT_LE(found.error, 1e-5);
  for (const Resonance& mode : found.modes) {
    EXPECT_GT(mode.edge_share, 0.9);
    EXPECT_LT(mode.centre.norm(), 1e-3);
  }
}

TEST(ModesParallel, AnEmptySquareHasEachDegenerateModeOnAnyNumberOfRanks) {
  const Interval window{0, 0.93};  // several bands, of which the highest has several slices
  const device::Device box = empty_metal_box({{0, 7}, {0, 7}});
  const DeviceModes found = solve_device_modes(box, {window});
  expect_resonances(found, rectangle_frequencies({7, 7}, window, false), found.error);
  EXPECT_EQ(found.below, 0);
  if (fixtures::world().size() == 1) return;
  const DeviceModes alone = solve_device_modes(box, {window}, parallel::Communicator::self());
  ASSERT_EQ(alone.modes.size(), found.modes.size());
  for (std::size_t i = 0; i < found.modes.size(); ++i)
    EXPECT_NEAR(alone.modes[i].frequency, found.modes[i].frequency, 1e-12);
}

TEST(Modes, TeWavesAreFreeOnMetalAndHaveNoStaticMode) {
  // The metal leaves a rectangle of 2.3 × 2.
  device::Device box = empty_metal_box({{0, 3}, {0, 2}}, true);
  box.metals.push_back(Shape::polygon(Box{{2.3, 3}, {0, 2}}.corners()));
  expect_resonances(solve_device_modes(box, {{0, 0.7}}),
                    rectangle_frequencies({2.3, 2}, {0, 0.7}, true), 1e-6);
}

// The eigenvalues ω² of the L of three unit squares are well known. The third is 2π².
TEST(Modes, AReentrantCornerIsWithinTheEstimate) {
  device::Device box = empty_metal_box({{-1, 1}, {-1, 1}});
  box.metals.push_back(Shape::polygon(Box{{0, 1}, {0, 1}}.corners()));
  const DeviceModes found = solve_device_modes(box, {{0.45, 0.75}});
  EXPECT_LE(found.error, 1e-5);
  expect_resonances(
      found, {std::sqrt(9.6397238440) / kTwoPi, std::sqrt(15.1972519265) / kTwoPi, std::sqrt(0.5)},
      found.error);
}

// With a free field, the lowest mode is far more singular at the corner.
TEST(Modes, AReentrantCornerOfTeWavesIsWithinTheEstimate) {
  device::Device box = empty_metal_box({{-1, 1}, {-1, 1}}, true);
  box.metals.push_back(Shape::polygon(Box{{0, 1}, {0, 1}}.corners()));
  const DeviceModes found = solve_device_modes(box, {{0.18, 0.21}});
  expect_resonances(found, {std::sqrt(1.4756218241) / kTwoPi}, found.error);
}

TEST(Modes, EqualCavitiesRepeatAResonanceAsOftenAsThereAreCavities) {
  device::Device box = empty_metal_box({{0, 12}, {0, 1}});
  for (int i = 0; i < 12; ++i)
    box.metals.push_back(Shape::polygon(Box{{i + 0.8, i + 1.0}, {0, 1}}.corners()));
  expect_resonances(solve_device_modes(box, {{0.75, 0.85}}),
                    std::vector(12, std::hypot(1 / 0.8, 1.0) / 2), 1e-6);
}

TEST(Modes, AWindowBetweenResonancesIsEmptyAndANarrowOneFindsItsMode) {
  const device::Device box = empty_metal_box({{0, 1}, {0, 1}});
  const DeviceModes none = solve_device_modes(box, {{0.8, 0.9}});
  expect_resonances(none, {}, 0);
  EXPECT_EQ(none.below, 1);
  const double lowest = std::sqrt(0.5);
  expect_resonances(solve_device_modes(box, {{lowest - 2e-8, lowest + 2e-8}, 1e-8}), {lowest},
                    1e-8);
}

// A mode of a dispersive ferrite is also one of the ferrite frozen at the mode's own frequency. In
// the second window the permeability is negative, and the inertia gives the modes no numbers.
TEST(Modes, ADispersiveModeIsThatOfTheFerriteFrozenAtItsFrequency) {
  constexpr double kGigahertz = 299.792458 / 38.7;
  device::Substance ferrite{15};
  ferrite.ferrite = {.bias_oe = 1600, .saturation_gauss = 1810, .ghz_per_unit = kGigahertz};
  const auto crystal = [](const device::Substance& substance) {
    return fixtures::square_crystal({{-0.5, 2.5}, {-0.5, 1.5}}, {{0, 2}, {0, 1}},
                                    device::Boundary::kMetal, substance);
  };
  for (const Interval window : {Interval{0.53, 0.56}, Interval{0.862, 0.864}}) {
    const DeviceModes found = solve_device_modes(crystal(ferrite), {window});
    EXPECT_EQ(found.knows_below, window.high < 0.6);
    ASSERT_FALSE(found.modes.empty());
    const double frequency = found.modes.front().frequency;
    device::Substance frozen = ferrite;
    frozen.ferrite->frozen_ghz = frequency * kGigahertz;
    expect_resonances(solve_device_modes(crystal(frozen), {{frequency - 1e-4, frequency + 1e-4}}),
                      {frequency}, 5e-6);
  }
}

// With ε(1 − i tan δ) everywhere, Q = 1/tan δ. The field of the lowest mode is sin(πx/2) sin(πy).
TEST(ModesParallel, AFilledBoxHasTheExactQualityFieldAndSpread) {
  device::Device box = empty_metal_box({{0, 2}, {0, 1}});
  box.rods.push_back({Shape::polygon(box.box.grown(0.5).corners()), false, {4, 1, 0, 1e-3}});
  const steady::MapGrid grid{box.box, 10, 5};
  const fixtures::Scratch scratch(fixtures::world());
  const DeviceModes found =
      device_modes(box, {{0.25, 0.3}, 1e-5, 5, grid},
                   {{fixtures::world(), scratch / "checkpoints", "test", {}}, fixtures::silent()});
  expect_resonances(found, {std::hypot(0.5, 1.0) / 4}, 1e-7);
  const Resonance& mode = found.modes.at(0);
  EXPECT_NEAR(kTwoPi * mode.frequency / found.decay_rates.at(0), 1e3, 1e-2);
  EXPECT_LT((mode.centre - Vec2(1, 0.5)).norm(), 1e-3);
  EXPECT_NEAR(mode.spread, std::sqrt(5 * (1.0 / 12 - 0.5 / (kPi * kPi))), 1e-3);

  io::write_whole(fixtures::world(), scratch / "modes.h5",
                  [&](io::File& file) { write(file, found); });
  const std::vector<Complex> field =
      io::File::open(fixtures::world(), scratch / "modes.h5").read<Complex>("maps/field");
  ASSERT_EQ(field.size(), 50);
  for (Index i = 0; i < 50; ++i) {
    const Vec2 r = grid.point(i % 10, i / 10);
    EXPECT_LT(std::abs(field[i] - std::sin(kPi * r[0] / 2) * std::sin(kPi * r[1]) / std::sqrt(2.0)),
              1e-3);
  }
}

TEST(Modes, SlicesAreJoinedByTheModesNumbersOrElseInAGap) {
  // The mode near 2 lies on opposite sides of the widest gap's middle in the two slices.
  const RangeSpectrum lower{{0, 2.4}, 10, {1, 1.9}};
  const RangeSpectrum upper{{1.6, 4}, 11, {2.1, 3}};
  const Joint numbered = join_slices(lower, upper, {1.8, 2.2}, 0.25, true);
  EXPECT_TRUE(numbered.is_proved);
  EXPECT_EQ(numbered.end + std::ssize(upper.frequencies) - numbered.begin, 3);
  EXPECT_FALSE(join_slices(lower, upper, {1.8, 2.2}, 0.25, false).is_proved);
  EXPECT_TRUE(join_slices(lower, upper, {1.6, 2.4}, 0.25, false).is_proved);
  // A mode that only one degree has must have moved in from the nearer end.
  EXPECT_NEAR(largest_change({{0, 1}, 0, {0.5}}, {{0, 1}, 0, {0.5, 0.9}}, true), 0.1, 1e-15);
}

}  // namespace
}  // namespace gyrowave::modes
