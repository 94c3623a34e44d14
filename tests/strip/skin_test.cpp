#include "gyrowave/core/random.hpp"
#include "gyrowave/strip/lattice/half_plane.hpp"
#include "strip/models.hpp"

namespace gyrowave::strip {
namespace {

using namespace fixtures;
using namespace examples;

/// The energies of skin_model's strip whose real part is in the window, ascending.
std::vector<Complex> skin_energies(Complex up, Complex down, Index rows, double kx,
                                   Interval window) {
  std::vector<Complex> energies;
  for (Index j = 1; j <= rows; ++j) {
    const double angle = kPi * static_cast<double>(j) / static_cast<double>(rows + 1);
    const Complex energy = 2 * std::cos(kx) + 2.0 * std::sqrt(up * down) * std::cos(angle);
    if (window.contains(energy.real())) energies.push_back(energy);
  }
  std::ranges::sort(energies, {}, [](Complex energy) { return energy.real(); });
  return energies;
}

std::vector<Complex> energies_of(const std::vector<Mode>& modes) {
  std::vector<Complex> energies(modes.size());
  std::ranges::transform(modes, energies.begin(), [](const Mode& mode) {
    return Complex(mode.frequency, mode.growth_rate);
  });
  return energies;
}

double distance_to_nearest(Complex value, const std::vector<Complex>& others) {
  return std::abs(
      value - std::ranges::min(others, {}, [&](Complex other) { return std::abs(other - value); }));
}

/// Su, Schrieffer and Heeger's chain across the strip, with the hoppings inner ± skew in the cell.
model::LatticeModel skewed_chain(double inner, double skew) {
  const auto block = [](double a, double b, double c, double d) {
    return Matrix((Matrix(2, 2) << a, b, c, d).finished());
  };
  return energy_model({{{0, 0}, block(0, inner + skew, inner - skew, 0)},
                       {{1, 0}, block(0.1, 0, 0, -0.1)},
                       {{-1, 0}, block(0.1, 0, 0, -0.1)},
                       {{0, 1}, block(0, 0, 1, 0)},
                       {{0, -1}, block(0, 1, 0, 0)}});
}

TEST(Strip, ASkinEffectHasItsAnalyticEnergiesAndProfiles) {
  const std::vector<Mode> modes = solve_modes(Geometry(skin_model(1.5, 0.5), 200, {}), 1, {});
  EXPECT_LT(distance(energies_of(modes), skin_energies(1.5, 0.5, 401, 1, {-9, 9})), 1e-13);
  for (const int j : {1, 150, 401}) {
    const Mode& mode = modes.at(401 - j);
    const RealVector rows = RealVector::LinSpaced(401, 1, 401);
    const RealVector exact =
        (-std::log(3.0) / 2 * rows.array()).exp() * (kPi * j / 402 * rows.array()).sin();
    EXPECT_NEAR(std::abs(mode.profile.reshaped().dot(Vector(exact.normalized()))), 1, 1e-12);
    EXPECT_EQ(mode.side, Side::kBottom);
    EXPECT_NEAR(mode.velocity, -2 * std::sin(1.0), 1e-11);
  }
}

TEST(StripParallel, WindowsOfASkinEffectAreAnalyticAtAnyWidth) {
  // The second model's energies are complex. The profiles of the wider strip span 1e950.
  for (const Complex down : {Complex(1.5), Complex(1.5, 0.3)}) {
    for (const Index half_width : {100, 2000}) {
      const Interval window{1, 1 + 10 / static_cast<double>(half_width)};
      const Geometry geometry(skin_model(0.5, down), half_width, {});
      const std::vector<Mode> modes = solve_modes(geometry, 1, window, {}, world());
      EXPECT_LT(distance(energies_of(modes), skin_energies(0.5, down, geometry.size(), 1, window)),
                1e-11);
      EXPECT_LT(largest_residual(geometry, modes, world()), 1e-7);
      for (const Mode& mode : modes) {
        EXPECT_EQ(mode.side, Side::kTop);
        EXPECT_NEAR(mode.velocity, -2 * std::sin(1.0), 1e-9);
        EXPECT_LT(mode.error, 1e-9);
      }
    }
  }
}

TEST(Strip, UncoupledOrbitalsWithOppositeSkinEffectsKeepTheirWalls) {
  const Geometry geometry(direct_sum(skin_model(1.5, 0.5), skin_model(0.5, 1.5)), 60, {});
  const std::vector<Mode> modes = solve_modes(geometry, 1, {});
  const std::vector<Complex> exact = skin_energies(1.5, 0.5, 121, 1, {-9, 9});
  ASSERT_EQ(modes.size(), 2 * exact.size());
  for (std::size_t i = 0; i < modes.size(); ++i) {
    EXPECT_NEAR(modes[i].frequency, exact[i / 2].real(), 1e-12);
    EXPECT_EQ(modes[i].side, i % 2 == 0 ? Side::kBottom : Side::kTop);
  }
}

TEST(StripParallel, EdgeModesDecayAsTheyShouldUnderASkinEffect) {
  // One edge mode goes as (inner − skew)^row and the other as (inner + skew)^−row, so the skin
  // effect drags the first to the top wall. Balanced, both decay as √|inner² − skew²|.
  for (const Index half_width : {60, 4000}) {
    const Geometry geometry(skewed_chain(0.7, -0.5), half_width, {});
    const std::vector<Mode> modes = solve_modes(geometry, 1, Interval{-0.2, 0.2}, {}, world());
    ASSERT_EQ(modes.size(), 2U);
    EXPECT_NEAR(modes[1].frequency, 0.2 * std::cos(1.0), 1e-12);
    EXPECT_NEAR(modes[1].velocity, -0.2 * std::sin(1.0), 1e-10);
    EXPECT_NEAR(modes[1].decay_length * std::log(1.2), 1, 0.02);
    EXPECT_NEAR(modes[0].decay_length * std::log(0.2), -1, 0.02);
    for (const Mode& mode : modes) EXPECT_EQ(mode.side, Side::kTop);
    EXPECT_LT(largest_residual(geometry, modes, world()), 1e-7);
  }
}

TEST(Strip, AHalfPlaneHasTheEdgeModesOfTheOpenChain) {
  // The periodic bands cover these energies, but those of the open chain do not.
  const std::vector<Mode> modes =
      half_plane_modes({skewed_chain(1.1, 0.9), 3, {}}, 1, {-0.5, 0.5}, {});
  const double energy = 0.2 * std::cos(1.0);
  EXPECT_LT(distance(energies_of(modes), {-energy, energy}), 1e-12);
}

TEST(Strip, RandomHermitianModelsKeepTheirEnergiesUnderASimilarity) {
  for (int seed = 0; seed < 4; ++seed) {
    const model::LatticeModel plain = energy_model(random_model(seed, 2, 1.5, true).hoppings);
    // The orbitals are mixed too, so no diagonal similarity undoes it. One model has no skin
    // effect.
    model::LatticeModel skewed =
        in_basis(plain, Matrix::Identity(2, 2) + random_matrix(seed, 2, 2));
    for (auto& [cell, block] : skewed.hoppings) block *= std::exp(0.4 * (seed - 1) * cell.vec()[1]);
    const std::vector<Mode> expected = solve_modes(Geometry(plain, 40, {}), 0.8, {});
    const std::vector<Mode> modes = solve_modes(Geometry(skewed, 40, {}), 0.8, {});
    ASSERT_LT(distance(energies_of(modes), energies_of(expected)), 1e-10) << seed;
    for (std::size_t i = 0; i < modes.size(); ++i)
      EXPECT_NEAR(modes[i].velocity, expected[i].velocity, 1e-7) << seed;
  }
}

/// Chains with opposite skin effects. The first feeds the second, which leaves the energies alone.
model::LatticeModel opposed_chains() {
  model::LatticeModel model =
      direct_sum(skin_model(1.5, 0.5), rescaled(skin_model(0.4, 1.2), 1, 5));
  model.hoppings.at({})(0, 1) = 0.3;
  return model;
}

TEST(StripParallel, CoupledOppositeSkinEffectsAreRefinedToTheirAnalyticEnergies) {
  const Geometry geometry(opposed_chains(), 45, {});
  std::vector<Complex> exact = skin_energies(1.5, 0.5, 91, 1, {2, 9});
  for (const Complex energy : skin_energies(0.4, 1.2, 91, 1, {-9, 0}))
    exact.push_back(energy + 5.0);
  const std::vector<Mode> modes = solve_modes(geometry, 1, Interval{2, 5}, {}, world());
  EXPECT_LT(distance(energies_of(modes), exact), 1e-11);
  EXPECT_LT(largest_residual(geometry, modes, world()), 1e-9);
  for (const Mode& mode : modes) {
    EXPECT_LT(mode.error, 1e-8);
    EXPECT_NEAR(mode.velocity, -2 * std::sin(1.0), 1e-7);
  }
}

TEST(StripParallel, AWindowOfAWideStripIsBalancedForItsOwnEnergies) {
  // The strip is too wide for the dense solver, and no one balance suits both windows.
  const Geometry geometry(opposed_chains(), 800, {});
  const std::vector<Mode> lower = solve_modes(geometry, 1, Interval{1, 1.02}, {}, world());
  EXPECT_LT(distance(energies_of(lower), skin_energies(1.5, 0.5, 1601, 1, {1, 1.02})), 1e-11);
  std::vector<Complex> exact = skin_energies(0.4, 1.2, 1601, 1, {1, 1.02});
  for (Complex& energy : exact) energy += 5;
  EXPECT_LT(distance(energies_of(solve_modes(geometry, 1, Interval{6, 6.02}, {}, world())), exact),
            1e-11);
}

TEST(Strip, ANonCircularBrillouinZoneGivesTheExactStarOfEnergies) {
  // With hops of one row up and two down, the open spectrum lies on three rays, where E³ is real,
  // and tr N³ counts the closed paths of three hops.
  model::LatticeModel model = skin_model(1, 0);
  model.hoppings[{0, -2}] = Matrix::Constant(1, 1, 0.3);
  const std::vector<Mode> modes = solve_modes(Geometry(model, 100, {}), kPi / 2, {});
  ASSERT_EQ(modes.size(), 201U);
  Complex trace = 0;
  for (const Mode& mode : modes) {
    // Each is off its ray by no more than its own error bound, which is checked below.
    const Complex energy(mode.frequency, mode.growth_rate);
    EXPECT_NEAR(std::pow(energy, 3).imag(), 0, 3 * std::norm(energy) * mode.error + 1e-14);
    trace += std::pow(energy, 3);
  }
  EXPECT_NEAR(trace.real(), 3 * 0.3 * 199, 1e-9);
  EXPECT_LT(std::ranges::max(modes, {}, &Mode::error).error, 1e-8);
}

TEST(Strip, RandomNonHermitianModelsAgreeWithTheirTransposes) {
  // The transpose has the same energies and the opposite skin effect.
  for (int seed = 0; seed < 4; ++seed) {
    const Index orbitals = 1 + seed % 2;
    model::Hoppings hoppings;
    model::Hoppings transposed;
    for (Index n = -2; n <= 2; ++n) {
      hoppings[{0, n}] = random_matrix(static_cast<int>(n) + 10 * seed, orbitals, orbitals);
      transposed[{0, -n}] = hoppings[{0, n}].transpose();
    }
    const Geometry geometry(energy_model(hoppings), 100 / orbitals, {});
    const std::vector<Mode> modes = solve_modes(geometry, 0, {});
    const std::vector<Complex> others =
        energies_of(solve_modes(Geometry(energy_model(transposed), 100 / orbitals, {}), 0, {}));
    for (const Complex energy : energies_of(modes))
      EXPECT_LT(distance_to_nearest(energy, others), 1e-9) << seed;
    EXPECT_LT(std::ranges::max(modes, {}, &Mode::error).error, 1e-8) << seed;
    EXPECT_LT(largest_residual(geometry, modes, self()), 1e-6) << seed;
  }
}

TEST(Strip, EnergiesThatRoundingDecidesComeWithTheirBoundAndAWarning) {
  // In a basis that mixes two opposite skin effects, rounding the hoppings couples them.
  const model::LatticeModel mixed = in_basis(direct_sum(skin_model(1.5, 0.5), skin_model(0.4, 1.2)),
                                             nearest_isometry(random_matrix(1, 2, 2)));
  Settings settings;
  settings.half_width = 40;
  settings.kx = {1};
  Warnings warnings;
  const Strip strip = run_stage(mixed, settings, warnings);
  EXPECT_FALSE(strip.count_proved);
  EXPECT_NE(warnings.text.find("ill-conditioned"), std::string::npos);
  std::vector<Complex> exact = skin_energies(1.5, 0.5, 81, 1, {-9, 9});
  for (const Complex energy : skin_energies(0.4, 1.2, 81, 1, {-9, 9})) exact.push_back(energy);
  for (const Mode& mode : strip.modes) {
    EXPECT_LE(distance_to_nearest({mode.frequency, mode.growth_rate}, exact), mode.error + 1e-14);
    EXPECT_LE(mode.error, strip.error_bound.value_or(0));
  }
  EXPECT_NE(error_of([&] {
              solve_modes(Geometry(mixed, 1000, {}), 1, Interval{0.9, 1});
            }).find("ill-conditioned"),
            std::string::npos);
}

TEST(StripParallel, ASkinEffectThatBalancingRemovesIsCountedWithoutAWarning) {
  Settings settings;
  settings.half_width = 200;
  settings.kx = {1};
  settings.window = {0.9, 1.3};
  settings.ranks_per_kx = world().size();
  Warnings warnings;
  const Strip strip = run_stage(skin_model(1.5, 0.5), settings, warnings);
  EXPECT_LT(distance(energies_of(strip.modes), skin_energies(1.5, 0.5, 401, 1, {0.9, 1.3})), 1e-12);
  EXPECT_TRUE(strip.count_proved);
  EXPECT_EQ(warnings.text, "");
}

TEST(Strip, AnEdgeModeWithGainIsFoundOutsideTheRealBulkSpectrum) {
  // With gain and loss ±0.2 on the two orbitals, the bands are real and the edge modes are ±0.2i.
  model::LatticeModel model = skewed_chain(0.5, 0);
  model.hoppings.at({}).diagonal() << 0.2 * kI, -0.2 * kI;
  std::vector<Mode> modes = solve_modes(Geometry(model, 300, {}), kPi / 2, Interval{-0.1, 0.1});
  std::ranges::sort(modes, {}, &Mode::growth_rate);
  EXPECT_LT(distance(energies_of(modes), {-0.2 * kI, 0.2 * kI}), 1e-12);
}

}  // namespace
}  // namespace gyrowave::strip
