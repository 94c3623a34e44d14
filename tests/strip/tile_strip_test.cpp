// Full-wave strips against formulas, and against the finite elements in tests/support.
#include <gtest/gtest.h>

#include "gyrowave/core/random.hpp"
#include "gyrowave/device/crystal_rod.hpp"
#include "gyrowave/strip/maxwell/bulk.hpp"
#include "gyrowave/strip/maxwell/convergence.hpp"
#include "gyrowave/strip/maxwell/surface.hpp"
#include "gyrowave/strip/stage.hpp"
#include "support/finite_elements.hpp"
#include "support/fixtures.hpp"
#include "support/random_crystal.hpp"
#include "support/stated_figures.hpp"

namespace gyrowave::strip {
namespace {

using namespace fixtures;

constexpr Interval kYigGap{0.53, 0.573};

ConvergedStrip tiled(const std::vector<Layer>& layers, Interval window, double metal = 0.5,
                     double tolerance = 1e-5) {
  return converged_strip(self(), {layers.front().crystal.lattice, layers, metal}, window,
                         tolerance);
}

void expect_frequencies(const std::vector<Mode>& modes, const std::vector<double>& exact,
                        double within) {
  ASSERT_EQ(modes.size(), exact.size());
  for (std::size_t i = 0; i < exact.size(); ++i) EXPECT_NEAR(modes[i].frequency, exact[i], within);
}

crystal::Crystal ferrite_crystal(double radius, double epsilon, const crystal::Ferrite& ferrite) {
  crystal::Rod rod{Vec2::Zero(), radius, {epsilon}, crystal::Profile::kCylinder};
  rod.ferrite = ferrite;
  return {{}, {rod}};
}

TEST(Strip, AnEmptyGuideOnTilesHasItsAnalyticModes) {
  constexpr double kWidth = 2 * 0.8 + 2 * 0.6;
  const Interval window{0.05, 0.3};
  for (const bool te : {false, true}) {
    // The lattice is turned, sheared and left-handed.
    const TileStrip guide = tiled({{{{{0, 1}, {0.8, 0.3}}, {}, 2.25, te}, 3}}, window, 0.6).strip;
    const std::vector<Mode> modes = solve_modes(guide, 1, window);
    ASSERT_EQ(modes.size(), te ? 3U : 2U);
    for (Index j = 0; j < std::ssize(modes); ++j) {
      const double q = std::hypot(1.0, kPi * static_cast<double>(te ? j : j + 1) / kWidth);
      EXPECT_NEAR(modes[j].frequency, q / 1.5 / kTwoPi, 1e-6);
      EXPECT_NEAR(modes[j].velocity, -1 / q / 1.5, 1e-5);
    }
    if (te) continue;
    // E = cos(π y / width) exp(i x), with one phase for the whole mode.
    Matrix exact(guide.profile_size(), 3);
    for (Index i = 0; i < exact.size(); ++i) {
      const double r2 = guide.sample_heights(i / exact.rows() - 1)[i / 24 % 24];
      exact(i) = std::cos(kPi * 0.8 * r2 / kWidth) * std::sqrt(2 / kWidth / 2.25) *
                 phase(static_cast<double>(i % 24) / 24 + 0.3 * r2);
    }
    const Complex turn = phase(std::arg(exact.reshaped().dot(modes[0].profile.reshaped())));
    EXPECT_LT((modes[0].profile - turn * exact).cwiseAbs().maxCoeff(), 1e-4);
  }
}

// The values are from cylindrical waves and from NGSolve's finite elements, which agree.
TEST(Strip, LayersOfCylindersHaveTheirReferenceModes) {
  const crystal::Crystal yig = yig_cylinders();
  const TileStrip plain = tiled({{yig, 11}}, kYigGap).strip;
  expect_frequencies(solve_modes(plain, 1.5, kYigGap), {0.557451}, 2e-6);
  const std::vector<Mode> modes = solve_modes(plain, 2, kYigGap);
  expect_frequencies(modes, {0.547925}, 2e-6);
  EXPECT_EQ(modes.at(0).side, Side::kTop);
  const auto at = [&](double kx) { return solve_modes(plain, kx, kYigGap).at(0).frequency; };
  EXPECT_NEAR(modes.at(0).velocity, -kTwoPi * (at(2.001) - at(1.999)) / 0.002, 1e-6);
  expect_frequencies(half_plane_modes(plain, 2, kYigGap, {}), {0.547925}, 2e-6);

  crystal::Crystal other = yig;
  other.rods[0].material.kappa *= -1;
  expect_frequencies(solve_modes(tiled({{other, 6}, {yig, 6}}, kYigGap).strip, 3, kYigGap),
                     {0.532110, 0.532147, 0.572679}, 2e-6);
  other.rods[0].material = {7};
  const TileStrip clad = tiled({{yig, 6}, {other, 6}}, kYigGap).strip;
  expect_frequencies(solve_modes(clad, -2, kYigGap), {0.547925, 0.556621}, 2e-6);
  expect_frequencies(solve_modes(clad, 3, kYigGap), {0.551863}, 2e-6);
}

TEST(Strip, TiledStripsOfSeededCrystalsMatchFiniteElements) {
  constexpr int kRows = 3;
  double worst = 0;
  for (int seed = 0; seed < sample_size(4); ++seed) {
    SCOPED_TRACE(seed);
    const crystal::Crystal crystal = random_one_rod_crystal(seed);
    const double metal = 0.42 + 0.33 * hashed_uniform({seed, -1});
    const double kx = kPi * (2 * hashed_uniform({seed, -2}) - 1);
    // The modes up to the bulk's third band. Both lists start at the lowest, so they pair up.
    const double highest = finite_element_bands(crystal, {kx / kTwoPi, 0}, 3, 5)[2];
    const std::vector<FiniteElementMode> exact =
        finite_element_strip(crystal, kRows, metal, kx, {0, highest});
    const Interval window{0, 1.01 * highest};
    const std::vector<Mode> modes =
        solve_modes(tiled({{crystal, kRows}}, window, metal).strip, kx, window, {Profiles::kNone});
    ASSERT_GE(exact.size(), 4U);
    ASSERT_GE(modes.size(), exact.size());
    for (std::size_t i = 0; i < exact.size(); ++i)
      worst = std::max(worst, std::abs(modes[i].frequency - exact[i].frequency));
  }
  EXPECT_LT(worst, 1e-5);
  std::cout << "the error is at most " << worst << '\n';
}

TEST(Strip, TheChoiceOfACellDoesNotShowInATiledStrip) {
  // A turned ellipse, which the tiles must cut. The second cell is sheared by a whole a₁, and the
  // third is the mirror image, with the bias reversed.
  const auto modes_on = [](const Lattice& lattice, double sign) {
    const crystal::Rod rod =
        device::to_crystal_rod({{0.1, sign * 0.2}, {0.55, 0.2}, sign * 0.3}, {5, 2, sign});
    const Interval window{0.15, 0.45};
    std::vector<Complex> found;
    for (const Mode& mode :
         solve_modes(tiled({{{lattice, {rod}}, 3}}, window, 0.3, 1e-4).strip, 0.8, window))
      found.emplace_back(mode.frequency, mode.velocity / 10);
    return found;
  };
  const std::vector<Complex> first = modes_on({{1.2, 0}, {0.3, 0.7}}, 1);
  EXPECT_GE(first.size(), 2U);
  EXPECT_LT(distance(modes_on({{1.2, 0}, {-0.9, 0.7}}, 1), first), 1e-5);
  EXPECT_LT(distance(modes_on({{1.2, 0}, {0.3, -0.7}}, -1), first), 1e-5);
}

TEST(Strip, AWallThroughTheRodsKeepsTheOddModesOfItsMirrorImage) {
  // Without a bias, metal through the middle of a row leaves the modes that are odd about it.
  const crystal::Crystal rods{{}, {{Vec2::Zero(), 0.2, {9}, crystal::Profile::kCylinder}}};
  const Interval window{0.2, 0.6};
  const std::vector<Mode> half = solve_modes(tiled({{rods, 2}}, window, 0).strip, 1, window);
  const std::vector<Mode> whole = solve_modes(tiled({{rods, 3}}, window, 0).strip, 1, window);
  ASSERT_FALSE(half.empty());
  for (const Mode& mode : half) {
    EXPECT_TRUE(std::ranges::any_of(whole, [&](const Mode& other) {
      return std::abs(other.frequency - mode.frequency) < 1e-5;
    }));
  }
}

TEST(Strip, AnOpenSlabHasTheModeOfItsFormula) {
  // A slab of ε = 4 and thickness ½ in air: q tan(q/4) = κ, with q² = 4ω² − k² and κ² = k² − ω².
  const device::Shape bar =
      device::Shape::polygon(device::Box{{-0.6, 0.6}, {-0.25, 0.25}}.corners());
  const Plan plan{{}, {{{{}, {device::to_crystal_rod(bar, {4})}}, 1}}, 0, {true, true}};
  const Interval window{0.1, plan.highest_bound_frequency(2)};
  const std::vector<Mode> modes =
      solve_modes(converged_strip(self(), plan, window, 1e-5).strip, 2, window);
  ASSERT_EQ(modes.size(), 1U);
  const double omega = kTwoPi * modes[0].frequency;
  const double q = std::sqrt(4 * omega * omega - 4);
  EXPECT_NEAR(q * std::tan(q / 4), std::sqrt(4 - omega * omega), 1e-5);
  EXPECT_LT(window.high, 2 / kTwoPi);
}

TEST(StripParallel, BesideAnOpenSideTheDecayLengthIsThatWithinTheCrystal) {
  const auto slabs = [](double epsilon, Index rows) {
    const device::Shape bar =
        device::Shape::polygon(device::Box{{-0.6, 0.6}, {-0.25, 0.25}}.corners());
    return Layer{{{}, {device::to_crystal_rod(bar, {epsilon})}}, rows};
  };
  // The denser slab at the bottom holds one mode below the lowest band.
  const Plan plan{{}, {slabs(6, 1), slabs(4, 30)}, 0, {true, true}};
  const Interval window{0.1, 0.21};
  const std::vector<Mode> modes =
      solve_modes(converged_strip(world(), plan, window, 1e-4).strip, 2, window, {}, world());
  ASSERT_GT(modes.size(), 3U);
  // The half trace of a period's transfer matrix is cosh(1 / decay length).
  const double omega = kTwoPi * modes[0].frequency;
  const double q = std::sqrt(4 * omega * omega - 4);
  const double kappa = std::sqrt(4 - omega * omega);
  const double half_trace = std::cos(q / 2) * std::cosh(kappa / 2) +
                            (kappa / q - q / kappa) / 2 * std::sin(q / 2) * std::sinh(kappa / 2);
  EXPECT_EQ(modes[0].side, Side::kBottom);
  EXPECT_NEAR(modes[0].decay_length * std::acosh(half_trace), 1, 1e-3);
  for (std::size_t i = 1; i < modes.size(); ++i) EXPECT_TRUE(std::isinf(modes[i].decay_length));
}

TEST(Strip, ADispersiveModeIsThatOfTheFerriteFrozenAtItsFrequency) {
  constexpr double kGigahertz = 299.792458 / 17.2;
  const crystal::Crystal real = ferrite_crystal(3.1 / 17.2, 13, {900, 1850, 0, {}, kGigahertz});
  const Interval window{9.3 / kGigahertz, 10.2 / kGigahertz};
  const TileStrip strip = tiled({{real, 10}}, window).strip;
  const auto edge_mode = [&](double turns) {
    return solve_modes(strip, kTwoPi * turns, window).back();
  };
  for (const auto& [turns, stated] : {std::pair{0.1, "10.067"},
                                      {0.14, "9.994"},
                                      {0.2, "9.850"},
                                      {0.24, "9.738"},
                                      {0.3, "9.561"},
                                      {0.34, "9.444"}})
    EXPECT_PRED2(rounds_to, kGigahertz * edge_mode(turns).frequency, stated);

  const Mode mode = edge_mode(0.34);
  EXPECT_NEAR(mode.velocity, -(edge_mode(0.3401).frequency - edge_mode(0.3399).frequency) / 2e-4,
              1e-5);
  crystal::Crystal frozen = real;
  frozen.rods[0].material = crystal::ferrite(13, 900, 1850, kGigahertz * mode.frequency);
  const Interval near{mode.frequency - 0.005, mode.frequency + 0.005};
  EXPECT_NEAR(finite_element_strip(frozen, 10, 0.5, mode.kx, near, 7).at(0).frequency,
              mode.frequency, 1e-5);
}

TEST(Strip, LossIsAnImaginaryChangeOfTheBiasAndOfThePermittivity) {
  const Interval window{0.535, 0.569};
  const auto mode_of = [&](double bias, double epsilon, double linewidth, double loss_tangent) {
    crystal::Crystal crystal =
        ferrite_crystal(0.11, epsilon, {bias, 1810, linewidth, {}, 299.792458 / 38.7});
    crystal.rods[0].loss_tangent = loss_tangent;
    return solve_modes(tiled({{crystal, 5}}, window).strip, 2, window).at(0);
  };
  const Mode ideal = mode_of(1600, 15, 0, 0);
  EXPECT_EQ(ideal.growth_rate, 0);
  const double shift = mode_of(1600 + 1, 15 * (1 - 1e-3), 0, 0).frequency - ideal.frequency;
  EXPECT_NEAR(mode_of(1600, 15, 2, 1e-3).growth_rate / (-kTwoPi * shift), 1, 2e-3);
}

TEST(StripParallel, RanksShareTheRowsOfATiledStrip) {
  const Interval window{0.54, 0.56};
  const TileStrip narrow =
      converged_strip(world(), {{}, {{yig_cylinders(), 41}}, 0.5}, window, 1e-3).strip;
  const Mode alone = solve_modes(narrow, 2, window).at(0);
  // The second is so wide that the rows at its walls are searched first.
  for (const Index half_width : {20, 1000}) {
    const TileStrip strip = narrow.with(narrow.plan().widened(half_width));
    const std::vector<Mode> shared = solve_modes(strip, 2, window, {}, world());
    ASSERT_EQ(shared.size(), 1U);
    EXPECT_NEAR(shared[0].frequency, alone.frequency, 1e-11);
    EXPECT_NEAR(shared[0].velocity, alone.velocity, 1e-9);
    EXPECT_NEAR(world().sum(shared[0].profile.squaredNorm()) / alone.profile.squaredNorm(), 1,
                1e-9);
  }
}

TEST(StripParallel, AFullWaveCensusFindsTheChernNumberAndTheBulkBandsBoundTheGap) {
  Settings settings;
  settings.maxwell = true;
  settings.half_width = 2;
  settings.metal = 0.5;
  settings.tolerance = 1e-3;
  settings.kx = {2};
  settings.window = kYigGap;
  const Scratch scratch;
  const SolvedStrip strip = compute(yig_cylinders(), {{2, {0.528, 0.575}, 1}}, settings,
                                    {{world(), scratch / "checkpoints", "test", {}}, silent()});
  EXPECT_TRUE(strip.census.at(0).agrees());
  // At kx = −π, band 2 is highest at M.
  EXPECT_NEAR(strip.bulk.bands.at(0).at(1).high,
              finite_element_bands(yig_cylinders(), {0.5, 0.5}, 2, 7)[1], 3e-4);
}

// In a gap, the density of states of a wall is its edge mode's Lorentzian. The mode's energy lies
// nearly all in the traced rows.
TEST(Strip, TheSurfaceSpectrumOfTilesHasAPeakOfUnitAreaAtTheEdgeMode) {
  const TileStrip strip = tiled({{yig_cylinders(), 11}}, kYigGap).strip;
  constexpr double kBroadening = 1e-5;
  const RealVector frequencies{{0.547925, 0.547925 + kBroadening, 0.56}};
  const RealMatrix spectrum =
      kPi * kBroadening * surface_spectrum(strip, 2, frequencies, kBroadening, 8);
  EXPECT_NEAR(spectrum(1, 0), 1, 0.02);
  EXPECT_NEAR(spectrum(1, 1), 0.5, 0.1);
  EXPECT_LT(spectrum.row(0).cwiseAbs().maxCoeff(), 1e-4);
  EXPECT_LT(spectrum(1, 2), 1e-4);
}

TEST(Strip, AFrozenFerriteOnTilesMayHaveANegativeMu) {
  const crystal::Crystal crystal{
      {}, {{Vec2::Zero(), 0.11, crystal::ferrite(15, 1600, 1810, 5), crystal::Profile::kCylinder}}};
  const Interval window{0.45, 0.56};
  std::vector<double> exact;
  for (const FiniteElementMode& mode : finite_element_strip(crystal, 3, 0.5, 1.7, window))
    exact.push_back(mode.frequency);
  ASSERT_FALSE(exact.empty());
  expect_frequencies(solve_modes(tiled({{crystal, 3}}, window).strip, 1.7, window), exact, 1e-5);
}

}  // namespace
}  // namespace gyrowave::strip
