// Shifting and scaling a model's energies, and lengthening its hoppings.
#include "strip/models.hpp"

namespace gyrowave::strip {
namespace {

using namespace fixtures;
using namespace examples;

constexpr std::array<std::pair<double, double>, 5> kScalesAndShifts{
    {{1, 1e6}, {1, -1e6}, {1e-6, 0}, {1e6, 0}, {1e-6, -1e-4}}};

void expect_same_modes_in_any_units(const model::LatticeModel& model, model::Cut cut, double kx,
                                    std::optional<Interval> window) {
  const auto modes_of = [&](double scale, double shift) {
    const Geometry geometry(rescaled(model, scale, shift), window ? 30 : 8, cut);
    if (!window) return solve_modes(geometry, kx, {});
    return solve_modes(geometry, kx,
                       Interval{scale * window->low + shift, scale * window->high + shift}, {},
                       ranks_for(geometry));
  };
  const std::vector<Mode> expected = modes_of(1, 0);
  const double unit = Geometry(model, 1, cut).unit();
  ASSERT_FALSE(expected.empty());
  for (const auto& [scale, shift] : kScalesAndShifts) {
    SCOPED_TRACE(testing::Message() << scale << " E + " << shift);
    EXPECT_NEAR(Geometry(rescaled(model, scale, shift), 1, cut).unit() / scale, unit, 1e-8);
    const std::vector<Mode> modes = modes_of(scale, shift);
    ASSERT_EQ(modes.size(), expected.size());
    for (std::size_t i = 0; i < modes.size(); ++i) {
      EXPECT_NEAR((modes[i].frequency - shift) / scale, expected[i].frequency, 2e-9);
      EXPECT_NEAR(modes[i].velocity / scale, expected[i].velocity, 1e-6);
      EXPECT_NEAR(modes[i].position, expected[i].position, 1e-6);
      EXPECT_EQ(modes[i].side, expected[i].side);
    }
  }
}

TEST(StripParallel, ModesFollowAShiftOrAScalingOfTheEnergies) {
  expect_same_modes_in_any_units(chern_model(1.1), {}, kPi, Interval{-1, 1});
  expect_same_modes_in_any_units(lieb_model(0.2), {}, 1, Interval{0, 0.5});
  expect_same_modes_in_any_units(skin_model(1.5, 0.5), {}, 1, Interval{0.9, 1.3});
}

TEST(Strip, RandomModelsFollowAShiftOrAScalingOfTheEnergies) {
  for (int seed = 0; seed < 2; ++seed) {
    // The cut leaves some orbitals out, whose unknowns must stay out of the spectrum.
    model::LatticeModel model = random_model(seed, 3, 1.3, seed == 0);
    model.scale.energies = true;
    expect_same_modes_in_any_units(model, {0.1, 0.6}, 0.7, std::nullopt);
  }
}

TEST(Strip, TheCensusIsTheSameInAnyUnits) {
  for (const auto& [scale, shift] : kScalesAndShifts) {
    const Census census = count_chiral_modes(self(), rescaled(chern_model(1), scale, shift), {},
                                             {1, {shift - scale, shift + scale}, 1});
    EXPECT_TRUE(census.agrees()) << scale << " " << shift;
    EXPECT_EQ(census.top.clockwise + census.top.anticlockwise, 1);
  }
}

TEST(Strip, TheCensusCountsTheModesOfLongHoppings) {
  // Stretching the hoppings over n cells multiplies the Chern number by n.
  for (const Cell stretch : {Cell{12, 1}, {24, 1}, {1, 4}}) {
    model::Hoppings hoppings;
    for (const auto& [cell, block] : chern_model(1).hoppings)
      hoppings[{stretch.m * cell.m, stretch.n * cell.n}] = block;
    const auto chern = static_cast<int>(stretch.m * stretch.n);
    const Census census =
        count_chiral_modes(self(), energy_model(hoppings), {}, {1, {-1, 1}, chern});
    EXPECT_TRUE(census.agrees()) << chern << " " << census.top.net();
  }
}

}  // namespace
}  // namespace gyrowave::strip
