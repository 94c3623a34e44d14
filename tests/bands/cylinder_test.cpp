#include <gtest/gtest.h>
#include "gyrowave/bands/bands.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::bands {

namespace {

using namespace fixtures;

crystal::Crystal cylinders(const Lattice& lattice, double radius, crystal::Material material) {
  return {lattice, {{Vec2::Zero(), radius, material, crystal::Profile::kCylinder}}};
}

/// The largest relative error of the lowest frequencies at the chosen cutoff; a row of `exact` a
/// point.
double error_against(const crystal::Crystal& crystal, std::optional<double> tolerance,
                     const std::vector<Vec2>& points, const RealMatrix& exact) {
  const Index count = exact.cols();
  const Resolution chosen =
      choose_resolution(self(), crystal, crystal::Medium::kMagnetized, count, {{}, tolerance});
  const MaxwellOperator maxwell(crystal, crystal::Medium::kMagnetized, chosen.cutoff);
  double error = 0;
  for (Index i = 0; i < exact.rows(); ++i) {
    const RealVector ours =
        maxwell.modes(points[i], count, 1e-3).values.head(count).cwiseMax(0).cwiseSqrt() / kTwoPi;
    for (Index n = 0; n < count; ++n)
      error = std::max(error, exact(i, n) > 0 ? std::abs(ours[n] / exact(i, n) - 1) : 0);
  }
  EXPECT_LT(error, 1.2 * chosen.error + 3e-6);
  return error;
}

TEST(BandsCylinder, MatchCylindricalWaves) {
  for (const std::optional<double> tolerance : {std::optional<double>(), {1e-4}}) {
    EXPECT_LT(error_against(cylinders({}, 0.11, {15, 14, 12.4}), tolerance,
                            {{0, 0}, {0.5, 0}, {0.5, 0.5}},
                            RealMatrix{{0, 0.462067, 0.575998, 0.647409},
                                       {0.291693, 0.447584, 0.611081, 0.650458},
                                       {0.324297, 0.527530, 0.599922, 0.702780}}),
              tolerance.value_or(1e-3));
    EXPECT_LT(error_against(cylinders({}, 0.11, {15}), tolerance, {{0.5, 0}, {0.5, 0.5}},
                            RealMatrix{{0.313389, 0.489785, 0.756942, 0.833427},
                                       {0.360697, 0.668185, 0.668185, 0.706552}}),
              tolerance.value_or(1e-3));
    EXPECT_LT(
        error_against(cylinders(Lattice::triangular(), 0.2, {12}), tolerance,
                      {{0.5, 0}, {2.0 / 3, 1.0 / 3}},
                      RealMatrix{{0.261789, 0.445216, 0.548590}, {0.274419, 0.489842, 0.489842}}),
        tolerance.value_or(1e-3));
  }
}

RealVector lowest(const crystal::Crystal& crystal, const Vec2& k, Index count) {
  return MaxwellOperator(crystal, crystal::Medium::kMagnetized, 14)
             .modes(k, count, 1e-4)
             .values.head(count)
             .cwiseSqrt() /
         kTwoPi;
}

TEST(BandsCylinder, MovingTurningOrDoublingTheCellChangesNothing) {
  const crystal::Crystal plain = cylinders({}, 0.25, {9, 3, 2});
  crystal::Crystal moved = cylinders(Lattice({0.6, 0.8}, {-0.8, 0.6}), 0.25, {9, 3, 2});
  moved.rods[0].centre = {0.313, -0.47};
  EXPECT_LT(distance(lowest(moved, {0.2, 0.1}, 4), lowest(plain, {0.2, 0.1}, 4)), 1e-6);
  crystal::Crystal doubled = cylinders(Lattice({2, 0}, {0, 1}), 0.25, {9, 3, 2});
  doubled.rods.emplace_back(doubled.rods[0]).centre = {1, 0};
  RealVector folded =
      (RealVector(8) << lowest(plain, {0.2, 0.1}, 4), lowest(plain, {-0.3, 0.1}, 4)).finished();
  std::sort(folded.begin(), folded.end());
  EXPECT_LT(distance(lowest(doubled, {0.4, 0.1}, 6), folded.head(6)), 2e-5);
  const crystal::Crystal triangular = cylinders(Lattice::triangular(), 0.2, {9, 3, 2});
  EXPECT_LT(distance(lowest(triangular, {0.3, 0.1}, 4), lowest(triangular, {0.2, 0.3}, 4)), 1e-6);
}

TEST(BandsCylinder, TheBackgroundScalesTheFrequenciesAndALaterCylinderCovers) {
  crystal::Crystal denser = cylinders({}, 0.25, {36, 3, 2});
  denser.background = 4;
  denser.rods.insert(denser.rods.begin(), {{0.02, 0}, 0.03, {2}, crystal::Profile::kCylinder});
  EXPECT_LT(distance(2 * lowest(denser, {0.2, 0.1}, 3),
                     lowest(cylinders({}, 0.25, {9, 3, 2}), {0.2, 0.1}, 3)),
            1e-6);
}

TEST(Bands, WilsonLoopsWindByTheChernNumbers) {
  crystal::Crystal mirrored = paper_crystal();
  mirrored.lattice = {{0, 1}, {1, 0}};
  for (const crystal::Crystal& crystal : {paper_crystal(), mirrored}) {
    SolverCache solvers(self(), crystal, 14, silent());
    EXPECT_EQ(solvers.survey(crystal::Medium::kMagnetized, 4, 12).wilson.value().chern,
              (std::vector<std::optional<int>>{0, 1, -2, 3}));
  }
  // Without bias, band 1 is centred on the rod, and bands 2 to 4 touch.
  crystal::Crystal shifted = paper_crystal();
  shifted.rods[0].centre = {0.2, 0};
  SolverCache solvers(self(), shifted, 12, silent());
  const zone::WilsonLoops loops = solvers.survey(crystal::Medium::kReference, 4, 12).wilson.value();
  EXPECT_EQ(loops.chern, (std::vector<std::optional<int>>{0, 0}));
  EXPECT_LT((loops.centres.row(0).array() - 0.2).abs().maxCoeff(), 1e-3);
}

}  // namespace

}  // namespace gyrowave::bands
