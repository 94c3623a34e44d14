// Bands on tiles against formulas, plane waves, and the reference methods in tests/support.
#include <gtest/gtest.h>

#include "gyrowave/bands/dispersion.hpp"
#include "gyrowave/bands/tiles/convergence.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/core/random.hpp"
#include "gyrowave/crystal/dispersion.hpp"
#include "gyrowave/device/crystal_rod.hpp"
#include "support/exact_bands.hpp"
#include "support/finite_elements.hpp"
#include "support/fixtures.hpp"
#include "support/random_crystal.hpp"

namespace gyrowave::bands {
namespace {

using namespace fixtures;

crystal::Crystal real_ferrite(double millimetres, double radius, double epsilon, double bias,
                              double saturation) {
  crystal::Rod rod{Vec2::Zero(), radius, {epsilon}, crystal::Profile::kCylinder};
  rod.ferrite = {bias, saturation, 0, {}, 299.792458 / millimetres};
  return {{}, {rod}};
}

crystal::Crystal dispersive_yig() { return real_ferrite(38.7, 0.11, 15, 1600, 1810); }

std::unique_ptr<TileSolver> on_tiles(const crystal::Crystal& crystal, Index bands, double tolerance,
                                     std::optional<Interval> window = {},
                                     crystal::Medium medium = crystal::Medium::kMagnetized) {
  return converged_tile_solver(self(), crystal, medium, bands, bands,
                               {{}, tolerance, Method::kTiles, window});
}

void expect_bands(const zone::BlochSolver& solver, const Vec2& k, const std::vector<double>& exact,
                  double within) {
  const RealVector found = solver.frequencies(k);
  for (Index n = 0; n < std::ssize(exact); ++n)
    EXPECT_NEAR(found[n], exact[n], within) << "band " << n + 1;
}

TEST(Bands, TilesGiveTheEmptyLattice) {
  const Lattice lattice({0.2, 1}, {0.9, -0.4});  // turned, sheared and left-handed
  const Vec2 k(0.31, -0.12);
  std::vector<double> exact;
  for (const Cell g : Lattice().cells_near(Vec2::Zero(), 4))
    exact.push_back(lattice.wave_vector(k + g.vec()).norm() / kTwoPi / 1.5);
  std::ranges::sort(exact);
  exact.resize(5);
  expect_bands(*on_tiles({lattice, {}, 2.25}, 5, 1e-6), k, exact, 1e-6);
}

TEST(Bands, TilesAreWithinTheirToleranceOnRandomCrystals) {
  for (int seed = 0; seed < sample_size(3); ++seed) {
    const crystal::Crystal crystal = random_one_rod_crystal(seed);
    const auto solver = on_tiles(crystal, 4, 1e-5);
    const Vec2 k(hashed_uniform({seed, 1}), hashed_uniform({seed, 2}));
    EXPECT_LT(largest_relative_error(solver->frequencies(k), exact_bands(crystal, k, 4)), 1e-5)
        << seed;
    EXPECT_EQ(solver->frequencies(Vec2::Zero())[0], 0);
  }
}

// These values are from NGSolve's finite elements.
TEST(Bands, TilesHaveTheReferenceBandsOfASquareRodAndOfTeWaves) {
  const crystal::Rod square = device::to_crystal_rod(
      device::Shape::polygon({{-0.1, -0.1}, {0.1, -0.1}, {0.1, 0.1}, {-0.1, 0.1}}), {15, 14, 12.4});
  expect_bands(*on_tiles({{}, {square}}, 4, 1e-4), {0.5, 0.5},
               {0.321248, 0.518097, 0.590994, 0.701397}, 1e-5);
  const crystal::Rod rod{Vec2::Zero(), 0.3, crystal::te_material(9, 1, 2, 1),
                         crystal::Profile::kCylinder};
  expect_bands(*on_tiles({{}, {rod}, 1, true}, 4, 1e-5), {0.5, 0},
               {0.351120, 0.372191, 0.621146, 0.643474}, 4e-6);
}

TEST(Bands, AThinRodIsSolvedOnTilesAndShiftsTheLowestBandByItsArea) {
  const crystal::Crystal thin{{}, {{Vec2::Zero(), 0.002, {11}, crystal::Profile::kCylinder}}};
  EXPECT_TRUE(Demand().uses_tiles(thin));
  EXPECT_FALSE(Demand().uses_tiles(yig_cylinders()));
  const double mean_epsilon = 1 + 10 * kPi * 0.002 * 0.002;
  expect_bands(*on_tiles(thin, 2, 1e-6), {0.05, 0}, {0.05 / std::sqrt(mean_epsilon)}, 1e-8);
}

TEST(Bands, TilesAndPlaneWavesAgreeInEveryMediumAndInTheirOverlaps) {
  crystal::Crystal crystal = quick_crystal({{1, 0}, {0.3, -1.1}});
  crystal.rods[0].centre = {0.2, 0.6};
  SolverCache waves(self(), crystal, 9, silent());
  const Vec2 k(0.43, 0.2);
  const std::array<Vec2, 3> steps{{{0.1, 0}, {0, 0.15}, {-0.1, -0.15}}};
  // The product of the overlaps round a triangle does not depend on the states' phases.
  const auto loop = [&](const zone::BlochSolver& solver) {
    Complex product = 1;
    Vec2 at = k;
    for (const Vec2& step : steps) {
      product *= solver.overlap(solver.states(at), solver.states(at + step), step)(1, 1);
      at += step;
    }
    return product;
  };
  for (const auto medium : {crystal::Medium::kMagnetized, crystal::Medium::kReference,
                            crystal::Medium::kUnmagnetized}) {
    const auto tiles = on_tiles(crystal, 3, 1e-4, {}, medium);
    const CrystalSolver& exact = waves.solver(medium, 3, 3);
    EXPECT_LT(largest_relative_error(tiles->frequencies(k), exact.frequencies(k)), 3e-4);
    EXPECT_LT(std::abs(loop(*tiles) - loop(exact)), 2e-3);
  }
}

// The values are from cylindrical waves and from NGSolve's finite elements, which agree.
TEST(Bands, ADispersiveCrystalHasItsReferenceBandsAndOrthogonalModes) {
  const auto solver = on_tiles(dispersive_yig(), 4, 1e-5);
  expect_bands(*solver, {0, 0}, {0, 0.476183, 0.569900}, 2e-6);
  expect_bands(*solver, {0.5, 0}, {0.299388, 0.456253, 0.596929}, 2e-6);
  expect_bands(*solver, {0.5, 0.5}, {0.335821, 0.534076, 0.595103}, 2e-6);
  // The solver's own modes, before any orthogonalisation, are orthogonal only with the ferrite's
  // energy.
  const Vec2 k(0.21, 0.34);
  const HermitianEigen modes = solver->problem().modes(k, 4, true);
  const zone::BlochStates states{k, modes.values, modes.vectors};
  const Matrix gram = solver->overlap(states, states, Vec2::Zero());
  const Vector scales = gram.diagonal().cwiseSqrt().cwiseInverse();
  EXPECT_TRUE(Matrix(scales.asDiagonal() * gram * scales.asDiagonal()).isIdentity(1e-5));
}

TEST(Bands, ADispersiveModeIsThatOfTheCrystalFrozenAtItsFrequency) {
  crystal::Crystal smooth = dispersive_yig();
  smooth.rods[0].profile = crystal::Profile::kSuperGaussian;
  const Vec2 k(0.37, 0.16);
  // The second crystal works above all its ferrite's resonances.
  for (const auto& [crystal, window] :
       {std::pair{smooth, std::optional<Interval>()},
        {real_ferrite(17.2, 0.18, 13, 900, 1850), Interval{0.46, 0.62}}}) {
    const double frequency = on_tiles(crystal, 2, 1e-5, window)->frequencies(k)[1];
    EXPECT_NEAR(finite_element_bands(crystal::frozen_at(crystal, frequency), k, 2)[1], frequency,
                1e-5);
  }
}

// This ferrite has μ̃ < 0 from 0.844 to 1.233, and modes pile up at 0.905 in between.
TEST(Bands, AWindowInWhichADispersiveFerriteHasANegativeMuTildeIsRefused) {
  for (const Interval window : {Interval{0.86, 0.89}, Interval{0.95, 1.1}}) {
    EXPECT_THROW(crystal::require_positive_mu_tilde("bands.window", dispersive_yig(), window),
                 InputError);
    EXPECT_THROW(on_tiles(dispersive_yig(), 4, 1e-3, window), Error);
    EXPECT_NO_THROW(crystal::require_positive_mu_tilde(
        "bands.window", crystal::frozen_at(dispersive_yig(), 1), window));
  }
  for (const Interval window : {Interval{0.5, 0.83}, Interval{1.25, 1.4}})
    EXPECT_NO_THROW(crystal::require_positive_mu_tilde("bands.window", dispersive_yig(), window));
}

TEST(Bands, TheErrorIsEstimatedInAWindowThatHoldsNoBandAtAnyProbe) {
  const double error = on_tiles(dispersive_yig(), 2, 1e-3, Interval{0.4, 0.401})->accuracy();
  EXPECT_GT(error, 1e-8);
  EXPECT_LE(error, 1e-3);
}

// Ranks on different processors round differently, and must still agree on the functions.
TEST(Bands, TheFunctionsOfAUnitCellDoNotDependOnRounding) {
  const auto sampled = [](double epsilon) {
    const crystal::Crystal crystal{{},
                                   {{Vec2::Zero(), 0.2, {epsilon}, crystal::Profile::kCylinder}}};
    const tiles::CellBasis basis(crystal, crystal::Medium::kMagnetized, {{0, 0.7}, {0, 0.7}}, 0.7,
                                 1e-3, 5);
    return basis.at_quadrature_points();
  };
  const Matrix first = sampled(9);
  const Matrix second = sampled(9 + 1e-13);
  ASSERT_EQ(first.rows(), second.rows());
  ASSERT_EQ(first.cols(), second.cols());
  EXPECT_TRUE(first.isApprox(second, 1e-6));
}

TEST(Bands, AFrozenFerriteMayHaveANegativeMu) {
  const crystal::Crystal frozen = crystal::frozen_at(dispersive_yig(), 0.62);
  ASSERT_FALSE(crystal::has_positive_permeability(frozen));
  ASSERT_TRUE(crystal::has_positive_stiffness(frozen));
  const Vec2 k(0.3, 0.45);
  EXPECT_LT(largest_relative_error(on_tiles(frozen, 4, 1e-5)->frequencies(k),
                                   finite_element_bands(frozen, k, 4)),
            1e-5);
}

TEST(BandsParallel, ADispersiveCrystalHasItsGapAndChernNumbersAndAFrozenOneSaysSo) {
  const Demand rough{{}, 1e-3};
  SolverCache solvers(world(), dispersive_yig(), silent(), rough);
  const Bands bands =
      compute(world(), solvers, {3, 6, {}, crystal::Medium::kMagnetized, 3}, silent());
  const zone::Survey& survey = bands.survey.value();
  EXPECT_EQ(survey.chern(), (std::vector<std::optional<int>>{0, 1, -2}));
  EXPECT_NEAR(survey.gaps.at(1).range.low, 0.534076, 2e-4);
  EXPECT_NEAR(survey.gaps.at(1).range.high, 0.569900, 2e-4);

  const crystal::Crystal frozen = crystal::frozen_at(dispersive_yig(), 0.5525);
  SolverCache of_frozen(world(), frozen, silent(), {{}, 1e-3, Method::kTiles});
  const zone::Gap estimate =
      gap_with_dispersion(frozen, of_frozen.survey(crystal::Medium::kMagnetized, 3, 6)).value();
  EXPECT_EQ(estimate.above, 2);
  EXPECT_NEAR(estimate.range.width(), survey.gaps.at(1).range.width(), 1e-3);
}

}  // namespace
}  // namespace gyrowave::bands
