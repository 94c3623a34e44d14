// Lattice models whose walls are calibrated to metal.
#include <gtest/gtest.h>
#include "gyrowave/core/dense.hpp"
#include "gyrowave/strip/lattice/geometry.hpp"
#include "gyrowave/strip/lattice/half_plane.hpp"
#include "gyrowave/wall/calibration.hpp"
#include "support/assembled.hpp"
#include "support/evolution.hpp"
#include "support/fixtures.hpp"
#include "support/stated_figures.hpp"

namespace gyrowave::wall {

namespace {

using namespace fixtures;

using strip::Mode;

model::LatticeModel with_random_walls(model::LatticeModel model) {
  for (int j = 0; j < 6; ++j)
    (j < 3 ? model.walls.bottom : model.walls.top)
        .emplace_back(Matrix::Identity(2, 2) + 0.2 * random_matrix(j, 2, 2));
  model.walls.highest = 25;
  return model;
}

TEST(WallParallel, ScaledWallsAreTheSameInStripsAndInEvolution) {
  const model::LatticeModel model = with_random_walls(chern_insulator(1));
  evolve::Settings settings = driven_box();
  settings.half_width = 5;
  EXPECT_LT(distance(evolve_on(world(), model, settings).amplitudes.col(2),
                     exact_driven(model, settings, 10)),
            1e-9);
  settings.periodic = true;
  settings.half_length = 0;
  settings.defects = {};
  const Matrix n = strip::Geometry(model, 5, {}).matrix(0).dense();
  EXPECT_LT(distance(n, dense_operator({model, settings})), 1e-13);
  EXPECT_LT(distance(n, n.adjoint()), 1e-13);
  EXPECT_GT(distance(n, strip::Geometry(chern_insulator(1), 5, {}).matrix(0).dense()), 0.1);

  const strip::Geometry wide(model, 80, {});
  const Matrix identity = Matrix::Identity(wide.size(), wide.size());
  const Vector green =
      solve(std::pow(kTwoPi * Complex(0.45, 0.02), 2) * identity - wide.matrix(1).dense(), identity)
          .diagonal();
  EXPECT_LT(
      distance(strip::surface_spectrum(wide, 1, RealVector::Constant(1, 0.45), 0.02, 1),
               -4 * kTwoPi * 0.45 * Vec2(green.head(2).sum().imag(), green.tail(2).sum().imag())),
      1e-8);
}

/// Calibrates the default model as a run does, and checks the errors of docs/validation.md.
Calibration checked_calibration(double metal, const std::string& frequency_error,
                                const std::string& velocity_percent) {
  SCOPED_TRACE(metal);
  const model::Certificate& certificate = stable_model().certificate;
  const zone::Gap& main_gap = certificate.survey.gaps.at(1);
  Calibration found = calibrate(self(), paper_crystal(), stable_model().lattice_model,
                                {{main_gap.above, main_gap.range, 1}},
                                certificate.trusted.value().high, metal, silent());
  EXPECT_PRED2(rounds_to_at_most, found.frequency_error, frequency_error);
  EXPECT_PRED2(rounds_to_at_most, 100 * found.velocity_error, velocity_percent);
  EXPECT_EQ(found.spurious, 0);
  return found;
}

// Too slow for every run: --gtest_also_run_disabled_tests includes it.
TEST(WallStable, DISABLED_WallsAtOtherDistancesHaveTheStatedErrors) {
  checked_calibration(0.3, "1.2e-5", "0.5");
  checked_calibration(0.5, "2.7e-5", "0.6");
  checked_calibration(0.57, "5.0e-5", "1.1");
  checked_calibration(0.62, "8.0e-5", "2.7");
  checked_calibration(0.66, "3.0e-5", "1.6");
}

TEST(WallStable, ACalibratedWallCarriesAPacketAtTheFullWaveVelocity) {
  const Calibration found = checked_calibration(0.75, "2.3e-5", "1.0");
  model::LatticeModel model = stable_model().lattice_model;
  model.walls = found.walls.scalings;
  EXPECT_GT(eigenvalues_hermitian(strip::Geometry(model, 30, found.walls.cut).matrix(0).dense())[0],
            0);

  // The walls are fitted separately, but by symmetry one has at −kx what the other has at kx.
  const strip::Geometry geometry(model, 8, found.walls.cut);
  double asymmetry = 0;
  for (const Mode& mode : found.calibrated) {
    if (std::abs(mode.frequency - found.gap.middle()) > 0.4 * found.gap.width()) continue;
    const Mode image = strip::nearest_mode(geometry, -mode.kx, mode.frequency);
    asymmetry = std::max(asymmetry, std::abs(image.frequency - mode.frequency));
  }
  EXPECT_GT(asymmetry, 0) << "no mode was compared";
  EXPECT_LT(asymmetry, found.frequency_error);

  const Mode exact = std::ranges::min(found.full_wave, {}, [](const Mode& mode) {
    return mode.side == strip::Side::kTop ? std::abs(mode.frequency - 0.545) : 1;
  });
  evolve::Settings settings = paper_envelope();
  settings.half_width = 12;
  settings.cut = found.walls.cut;
  settings.defects = {};
  settings.envelope = {exact.kx, exact.frequency, 0.06, 0};
  settings.until = 150;
  settings.snapshots = {0, 150};
  const std::vector<evolve::Snapshot> ends = evolve_on(self(), model, settings).summary.snapshots;
  EXPECT_NEAR((ends[1].centre[0] - ends[0].centre[0]) / 150 / exact.velocity, 1, 0.05);
  EXPECT_NEAR(ends[1].energy / ends[0].energy, 1, 1e-11);
}

}  // namespace

}  // namespace gyrowave::wall
