#include <gtest/gtest.h>
#include "gyrowave/core/dense.hpp"
#include "gyrowave/evolve/integrators/series.hpp"
#include "support/assembled.hpp"
#include "support/evolution.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::evolve {

namespace {

using namespace fixtures;

TEST(Evolve, BesselFunctionsSumToAPlaneWave) {
  for (const double x : {0.0, 1e-9, 0.7, 31.0, 1234.5}) {
    const RealVector j = bessel_sequence(x, 1500);
    Complex sum = -j[0];
    for (Index n = 0; n < j.size(); ++n)
      sum += 2 * j[n] * std::array<Complex, 4>{1, kI, -1, -kI}[n % 4];
    EXPECT_LT(std::abs(sum - phase(x)), 2e-14) << x;
  }
  EXPECT_NEAR(bessel_sequence(31, 6)[5], std::cyl_bessel_j(5, 31), 1e-13);
}

TEST(EvolveParallel, DrivenRunsAgreeWithTheDenseSolution) {
  // Slow and sudden ramps, a frequency above the bands, and long and short pulses.
  for (const Source& source : std::vector<Source>{{{1, 2}, 0.44, 0.02},
                                                  {{1, 2}, 0.45, 5},
                                                  {{1, 2}, 0.9, 0.1},
                                                  {{1, 2}, 0.44, 0, 1, 12, 90},
                                                  {{1, 2}, 0.2, 0, 1, 0.3, 130}}) {
    Settings settings = driven_box();
    settings.half_length = 2;
    settings.sources = {source};
    settings.until = 200;
    settings.snapshots = {77.7, 200};
    const Vector exact = exact_driven(chern_insulator(1), settings, 200);
    EXPECT_LT(distance(evolve_on(world(), chern_insulator(1), settings).amplitudes.col(1), exact),
              1e-9 * std::max(exact.norm(), 1.0))
        << source.frequency;
  }
}

/// The amplitudes at time t without a source, from those at t = 0 and their rate of change. It
/// writes out the matrix A of docs/conventions.md (7) and (8), and takes exp(tA) densely.
Vector exact_free(const Layout& layout, const Vector& a, const Vector& rate, double t) {
  const Index size = a.size();
  const Matrix n = dense_operator(layout);
  Matrix system = Matrix::Zero(2 * size, 2 * size);
  system.topRightCorner(size, size).setIdentity();
  for_each_site(layout.cells(), layout.model().orbitals(), [&](Site site) {
    const Index i = flat_index(layout, site);
    system.row(size + i).head(size) = -layout.stiffness(site) * n.row(i);
    system(size + i, size + i) =
        -std::max(layout.damping().at(0, site.cell.m, layout.cells().columns),
                  layout.damping().at(1, site.cell.n, layout.cells().rows));
  });
  return exponential(t * system).topRows(size) * (Vector(2 * size) << a, rate).finished();
}

TEST(EvolveParallel, DampingDisorderAndPeriodicEndsAgreeWithTheDenseSolution) {
  for (int seed = 0; seed < 6; ++seed) {
    const model::LatticeModel model =
        random_model(seed, 1 + seed % 2, seed < 3 ? 1.1 : 2.1, seed != 4);
    Settings settings;
    settings.half_length = seed == 5 ? 0 : 3;
    settings.half_width = 3;
    settings.periodic = seed % 2 == 1;
    settings.damping = {
        0.01 * seed, {{{seed == 2, false}, {seed > 0, seed == 3}}}, 2, seed == 3 ? 8 : 0.5};
    settings.disorder = {0.2, seed == 1 ? 0.2 : 0, seed};
    settings.envelope = {1, 0.3, 0.5, 0};
    settings.until = 60;
    settings.snapshots = {0, 60};
    const Evolved evolved = evolve_on(world(), model, settings);
    const Vector start = evolved.amplitudes.col(0);
    const Vector exact =
        exact_free({model, settings}, start,
                   kI * kTwoPi * evolved.summary.carrier.value().frequency * start, 60);
    EXPECT_LT(distance(evolved.amplitudes.col(1), exact), 1e-10) << seed;
    settings.integrator = Integrator::kRk4;
    settings.dt = 0.02;
    EXPECT_LT(distance(evolve_on(world(), model, settings).amplitudes.col(1), exact), 1e-4) << seed;
  }
}

TEST(EvolveParallel, BlockedSweepsOfAWideDomainAgreeWithRk4) {
  Settings settings;
  settings.half_length = 600;
  settings.half_width = 30;
  settings.periodic = true;
  settings.disorder = {0.1, 0.02, 1};
  settings.damping = {0.1, {{{false, false}, {true, false}}}, 5, 1};
  settings.envelope = {1, 0.45, 0, 0};
  settings.sources = {{{300, 2}, 0.44, 0.3}};
  settings.until = 1;
  settings.snapshots = {1};
  settings.field_samples = 0;
  const Evolved blocked = evolve_on(world(), chern_insulator(1), settings);
  settings.integrator = Integrator::kRk4;
  settings.dt = 0.01;
  EXPECT_LT(
      distance(evolve_on(world(), chern_insulator(1), settings).amplitudes, blocked.amplitudes),
      1e-6);
}

TEST(EvolveStable, AClosedBoxKeepsItsEnergyForAVeryLongTime) {
  Settings settings = paper_envelope();
  settings.half_length = settings.half_width = 5;
  settings.envelope->centre = 0;
  settings.disorder.strength = 0.05;
  settings.until = 1e5;
  settings.snapshots = {0, 5e4, 1e5};
  const std::vector<Snapshot> found =
      evolve_on(self(), stable_model().lattice_model, settings).summary.snapshots;
  for (const Snapshot& snapshot : found) {
    EXPECT_NEAR(snapshot.energy / found[0].energy, 1, 1e-11);
    EXPECT_LT(snapshot.norm, 1.5 * found[0].norm);
  }
}

}  // namespace

}  // namespace gyrowave::evolve
