#include <gtest/gtest.h>

#include "gyrowave/bands/bands.hpp"
#include "gyrowave/core/error.hpp"
#include "support/exact_bands.hpp"
#include "support/fixtures.hpp"
#include "support/stated_figures.hpp"

namespace gyrowave::bands {
namespace {

using namespace fixtures;

using crystal::Medium;
using Cherns = std::vector<std::optional<int>>;

Bands solve(const crystal::Crystal& crystal, const Settings& settings,
            const parallel::Communicator& comm = self(), std::optional<double> cutoff = {}) {
  SolverCache solvers(comm, crystal, cutoff, silent());
  return compute(comm, solvers, settings, silent());
}

TEST(BandsPaper, MatchesCylindricalWaves) {
  // Γ, X, M, and a point very near the upper edge of the main gap.
  const std::vector<Vec2> points{{0, 0}, {0.5, 0}, {0.5, 0.5}, {0.375, 0.375}};
  const Bands bands = compute(self(), paper_solvers(), {4, 24, points}, silent());
  RealMatrix exact(4, 4);
  for (Index i = 0; i < 4; ++i) exact.col(i) = exact_bands(paper_crystal(), points[i], 4);
  const double error = largest_relative_error(bands.point_frequencies.reshaped(), exact.reshaped());
  EXPECT_PRED2(rounds_to_at_most, error, "2.1e-5");
  EXPECT_LT(error, bands.resolution.error);
  EXPECT_EQ(bands.point_frequencies(0, 0), 0);
  EXPECT_LT(bands.resolution.error, 5e-5);
  EXPECT_EQ(bands.survey->chern(), (Cherns{0, 1, -2, 3}));
  ASSERT_EQ(bands.survey->gaps.size(), 3U);
  const Interval main_gap = bands.survey->gaps[1].range;
  const Interval upper_gap = bands.survey->gaps[2].range;
  EXPECT_NEAR(main_gap.low, exact(1, 2), 3e-5);
  EXPECT_NEAR(main_gap.high, exact(2, 3), 3e-5);
  EXPECT_NEAR(upper_gap.low, exact(2, 1), 3e-5);
  EXPECT_NEAR(upper_gap.high, exact(3, 0), 3e-5);
  EXPECT_PRED2(rounds_to, main_gap.low, "0.52515");
  EXPECT_PRED2(rounds_to, main_gap.high, "0.57068");
  EXPECT_PRED2(rounds_to, upper_gap.low, "0.60851");
  EXPECT_PRED2(rounds_to, upper_gap.high, "0.61899");
}

TEST(BandsPaper, ReversedBiasReversesTheChernNumbersEvenFromACoarseMesh) {
  crystal::Crystal reversed = paper_crystal();
  reversed.rods[0].material.kappa *= -1;
  const Bands coarse = solve(reversed, {5, 2, {}}, self(), 16);
  const Cherns fine = solve(paper_crystal(), {5, 30, {}}, self(), 16).survey->chern();
  EXPECT_EQ(coarse.survey->chern(), (Cherns{0, -1, 2, -3, -fine[4].value()}));
}

TEST(BandsPaper, OtherMediaHaveTheirFrequenciesAndAGroup) {
  // The frequencies at X come from a separate program, with 41 × 41 plane waves.
  for (const auto& [medium, at_x] :
       {std::pair{Medium::kReference, Eigen::Vector4d(0.20404, 0.44795, 0.54092, 0.61937)},
        {Medium::kUnmagnetized, {0.31467, 0.48862, 0.76033, 0.83718}}}) {
    const Bands bands = solve(paper_crystal(), {4, 12, {{0.5, 0}}, medium});
    EXPECT_LT(distance(bands.point_frequencies, at_x), 1e-5);
    EXPECT_EQ(bands.survey->chern(), (Cherns{0, {}, {}, {}}));
    EXPECT_EQ(bands.survey->groups.at(1).count, 3);
  }
}

TEST(Bands, AirHasTheLightCone) {
  const Lattice lattice({1, 0}, {0.3, 0.8});
  const Vec2 k(3.21, -0.37);
  std::vector<double> exact;
  for (const Cell g : Lattice().cells_near(-k, 4))
    exact.push_back(lattice.wave_vector(k + g.vec()).norm() / kTwoPi);
  std::ranges::sort(exact);
  const Bands bands = solve({lattice, {}}, {6, 0, {k}});
  for (Index n = 0; n < 6; ++n) EXPECT_NEAR(bands.point_frequencies(n), exact[n], 1e-7);
}

TEST(Bands, ReducedBasisMatchesADenseSolveOfTheWholeProblem) {
  crystal::Crystal crystal = quick_crystal(Lattice({1, 0}, {0.2, 1.1}));
  crystal.rods.push_back({{0.45, 0.3}, 0.15, {4, 2, -1}});
  const ReducedBasis solver(self(), {crystal, Medium::kMagnetized, 7}, 6, silent());
  const MaxwellOperator& maxwell = solver.maxwell();
  const Matrix t = orthonormaliser(
      maxwell.mass(Matrix::Identity(maxwell.waves().size(), maxwell.waves().size())), 0);
  for (const Complex z : Vector(random_matrix(3, 5, 1))) {
    const Vec2 k = crystal.lattice.fold({z.real(), z.imag()});
    const Matrix h = t.adjoint() * maxwell.stiffness(k, t);
    EXPECT_LT(distance(h, h.adjoint()), 1e-10);
    const RealVector dense = eigenvalues_hermitian(h).head(6);
    EXPECT_LT(distance(solver.eigenvalues(k), dense), 1e-6);
    EXPECT_PRED2(rounds_to_at_most, largest_relative_error(solver.eigenvalues(k).real(), dense),
                 "1e-8");
  }
}

TEST(Bands, DefaultResolutionHoldsItsAccuracyOnOtherCrystals) {
  for (const crystal::Crystal& crystal :
       {quick_crystal(Lattice::triangular()),
        crystal::Crystal{Lattice(), {{{0.1, 0.2}, 0.25, {12, 30, 27}}}}}) {
    const Settings settings{4, 0, {{0.5, 0}, {0.2, 0.1}}};
    const Bands bands = solve(crystal, settings);
    const MaxwellOperator fine(crystal, Medium::kMagnetized, 2 * bands.resolution.cutoff);
    for (Index i = 0; i < 2; ++i) {
      const RealVector exact =
          fine.modes(settings.points[i], 4, 1e-4).values.head(4).cwiseSqrt() / kTwoPi;
      EXPECT_LT(distance(bands.point_frequencies.col(i).cwiseQuotient(exact), RealVector::Ones(4)),
                5e-5);
    }
  }
}

TEST(Bands, MovingTheRodOrTurningTheLatticeChangesNothing) {
  const Settings settings{3, 12, {{0.3, 0.1}}};
  const Bands plain = solve(quick_crystal(), settings);
  crystal::Crystal other = quick_crystal(Lattice({0.6, 0.8}, {-0.8, 0.6}));
  other.rods[0].centre = {0.31, -0.47};
  const Bands changed = solve(other, settings);
  EXPECT_LT(distance(changed.point_frequencies, plain.point_frequencies), 1e-7);
  EXPECT_EQ(changed.survey->chern(), plain.survey->chern());
}

TEST(Bands, AnEigensolverThatCannotConvergeThrows) {
  const MaxwellOperator maxwell(quick_crystal(), Medium::kMagnetized, 4);
  EXPECT_THROW(maxwell.modes({0.1, 0.2}, 2, 0), Error);
}

TEST(BandsParallel, AgreesWithOneRankWhenSomeRanksHaveNoPoint) {
  const Settings settings{3, 1, {{0.3, 0.1}}};
  const Bands shared = solve(quick_crystal(), settings, world(), 7);
  const Bands alone = solve(quick_crystal(), settings, self(), 7);
  EXPECT_LT(distance(shared.point_frequencies, alone.point_frequencies), 1e-12);
  EXPECT_LT(distance(shared.survey->curvature, alone.survey->curvature), 1e-10);
  EXPECT_EQ(shared.survey->chern(), alone.survey->chern());
}

}  // namespace
}  // namespace gyrowave::bands
