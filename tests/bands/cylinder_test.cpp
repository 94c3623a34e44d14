#include <gtest/gtest.h>
#include "gyrowave/bands/bands.hpp"
#include "support/exact_bands.hpp"
#include "support/fixtures.hpp"
#include "support/random_crystal.hpp"
#include "support/stated_figures.hpp"

namespace gyrowave::bands {

namespace {

using namespace fixtures;

crystal::Crystal cylinders(const Lattice& lattice, double radius, crystal::Material material) {
  return {lattice, {{Vec2::Zero(), radius, material, crystal::Profile::kCylinder}}};
}

/// Checks the lowest `count` bands at these k, at the default tolerance and at a tighter one.
void expect_exact_bands(const crystal::Crystal& crystal, const std::vector<Vec2>& points,
                        Index count) {
  std::vector<RealVector> exact;
  exact.reserve(points.size());
  for (const Vec2& k : points) exact.push_back(exact_bands(crystal, k, count));
  for (const std::optional<double> tolerance : {std::optional<double>(), {1e-4}}) {
    const Resolution chosen =
        choose_resolution(self(), crystal, crystal::Medium::kMagnetized, count, {{}, tolerance});
    const MaxwellOperator maxwell(crystal, crystal::Medium::kMagnetized, chosen.cutoff);
    for (std::size_t i = 0; i < points.size(); ++i) {
      const RealVector ours =
          maxwell.modes(points[i], count, 1e-3).values.head(count).cwiseMax(0).cwiseSqrt() / kTwoPi;
      const double error = largest_relative_error(ours, exact[i]);
      EXPECT_LT(error, 1.2 * chosen.error) << i;
      EXPECT_LT(error, tolerance.value_or(5e-4)) << i;
    }
  }
}

TEST(BandsCylinder, MatchCylindricalWaves) {
  expect_exact_bands(yig_cylinders(), {{0, 0}, {0.5, 0}, {0.5, 0.5}}, 4);
  expect_exact_bands(cylinders({}, 0.11, {15}), {{0.5, 0}, {0.5, 0.5}}, 4);
  expect_exact_bands(cylinders(Lattice::triangular(), 0.2, {12}), {{0.5, 0}, {2.0 / 3, 1.0 / 3}},
                     3);
}

TEST(BandsCylinder, TheErrorFallsAboutAsTheCubeOfTheCutoff) {
  const Vec2 k(0.5, 0);
  const RealVector exact = exact_bands(yig_cylinders(), k, 3);
  const auto error_at = [&](double cutoff) {
    const MaxwellOperator maxwell(yig_cylinders(), crystal::Medium::kMagnetized, cutoff);
    return largest_relative_error(maxwell.modes(k, 3, 1e-4).values.head(3).cwiseSqrt() / kTwoPi,
                                  exact);
  };
  EXPECT_PRED2(rounds_to, std::log(error_at(16) / error_at(64)) / std::log(4), "3");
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
