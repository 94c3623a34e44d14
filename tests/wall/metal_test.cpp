#include <gtest/gtest.h>
#include "gyrowave/core/dense.hpp"
#include "gyrowave/strip/lattice/geometry.hpp"
#include "gyrowave/strip/lattice/half_plane.hpp"
#include "gyrowave/strip/maxwell/full_wave.hpp"
#include "gyrowave/wall/calibration.hpp"
#include "support/assembled.hpp"
#include "support/evolution.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::wall {

namespace {

using namespace fixtures;

using strip::FullWave;
using strip::Mode;

TEST(Wall, AnEmptyGuideHasItsAnalyticModes) {
  const Lattice lattice({1, 0}, {0.3, 0.8});
  const double width = 2 * 0.8 + 2 * 0.6;
  const FullWave guide({lattice, {}, 2.25}, 1, 0.6, 8);
  const std::vector<Mode> modes = strip::solve_modes(guide, 1.0, Interval{0.05, 0.5});
  ASSERT_EQ(modes.size(), 4U);
  for (int j = 0; j < 4; ++j) {
    const double q = std::hypot(1.0, kPi * (j + 1) / width);
    EXPECT_NEAR(modes[j].frequency, q / 1.5 / kTwoPi, 1e-8);
    EXPECT_NEAR(modes[j].velocity, -1 / q / 1.5, 1e-7);
  }
  const RealMatrix heights = guide.sample_heights();
  for (Index i = 0; i < heights.size(); ++i) {
    const double exact = std::cos(kPi * 0.8 * heights(i) / width) * std::sqrt(2 / width / 2.25);
    EXPECT_NEAR(std::abs(modes[0].profile(i * FullWave::kSamples + 5)), exact, 1e-5);
  }
}

TEST(Wall, FullWaveEdgeModesMatchFiniteElements) {
  const FullWave section(paper_crystal(), 6, 0.5, FullWave::default_resolution(paper_crystal()));
  for (const auto& [kx, frequency] : {std::pair{1.5, 0.5600}, {2.0, 0.5484}}) {
    const std::vector<Mode> modes = strip::solve_modes(section, kx, Interval{0.53, 0.568});
    ASSERT_EQ(modes.size(), 1U);
    EXPECT_EQ(modes[0].side, strip::Side::kTop);
    EXPECT_NEAR(modes[0].frequency, frequency, 3e-4);
  }
}

TEST(Wall, CylindersOnAnObliqueCellGiveTheSameStrip) {
  // With a₂ sheared by a whole a₁, the rods are where they were.
  const auto frequencies_on = [](const Lattice& lattice) {
    const FullWave section({lattice, {{{0.1, 0.2}, 0.25, {9, 3, 2}, crystal::Profile::kCylinder}}},
                           1, 0.6, 12);
    std::vector<Complex> found;
    for (const Mode& mode : strip::solve_modes(section, 0.8, Interval{0.05, 0.3}))
      found.emplace_back(mode.frequency, mode.velocity / 10);
    return found;
  };
  EXPECT_GE(frequencies_on({}).size(), 3U);
  EXPECT_LT(distance(frequencies_on({{1, 0}, {-1, 1}}), frequencies_on({})), 2e-4);
}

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

TEST(WallStable, ACalibratedWallCarriesAPacketAtTheFullWaveVelocity) {
  model::LatticeModel model = stable_model().lattice_model;
  const Calibration found =
      calibrate(self(), paper_crystal(), model, {{2, {0.5251, 0.5707}, 1}}, 0.618, 0.7, silent());
  EXPECT_LT(found.frequency_error, 1e-3);
  EXPECT_LT(found.velocity_error, 0.05);
  EXPECT_EQ(found.spurious, 0);
  model.walls = found.walls.scalings;
  EXPECT_GT(eigenvalues_hermitian(strip::Geometry(model, 30, found.walls.cut).matrix(0).dense())[0],
            0);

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
