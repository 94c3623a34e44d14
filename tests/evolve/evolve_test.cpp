#include <gtest/gtest.h>

#include "gyrowave/core/error.hpp"
#include "support/assembled.hpp"
#include "support/evolution.hpp"
#include "support/fixtures.hpp"
#include "support/stated_figures.hpp"

namespace gyrowave::evolve {
namespace {

using namespace fixtures;

TEST(EvolveParallel, Rk4ConvergesToTheExactSolutionAtFourthOrder) {
  Settings settings = driven_box();
  settings.integrator = Integrator::kRk4;
  const Vector exact = exact_driven(chern_insulator(1), settings, 10);
  const auto error_at = [&](double dt) {
    settings.dt = dt;
    return distance(evolve_on(world(), chern_insulator(1), settings).amplitudes.col(2), exact);
  };
  const double fine = error_at(0.01);
  EXPECT_LT(fine, 1e-6);
  EXPECT_NEAR(error_at(0.02) / fine, 16, 1);
}

TEST(EvolveParallel, AgreesWithOneRank) {
  Settings settings = driven_box();
  settings.envelope = {3, 0.45, 0.5, 2};
  settings.disorder = {0.1, 0.1, 3};
  settings.periodic = true;
  settings.lines = {{"", {1.3, -5}, {0.2, 5}}};
  const Evolved shared = evolve_on(world(), chern_insulator(1), settings);
  const Evolved alone = evolve_on(self(), chern_insulator(1), settings);
  EXPECT_LT(distance(shared.amplitudes, alone.amplitudes), 1e-12);
  EXPECT_LT(distance(shared.probes, alone.probes), 1e-12);
  EXPECT_LT(distance(shared.summary.energy_through_lines, alone.summary.energy_through_lines),
            1e-10);
  EXPECT_NEAR(shared.summary.snapshots[2].energy, alone.summary.snapshots[2].energy, 1e-10);
  EXPECT_NEAR(shared.summary.snapshots[2].norm, alone.amplitudes.col(2).squaredNorm(), 1e-10);
}

TEST(Evolve, ProbesAreSampledBetweenSteps) {
  Settings settings = driven_box();
  settings.integrator = Integrator::kRk4;
  settings.dt = 0.013;
  settings.snapshots = {};
  const Matrix probes = evolve_on(self(), chern_insulator(1), settings).probes;
  ASSERT_EQ(probes.cols(), 41);
  const Layout layout(chern_insulator(1), settings);
  const Vector a = exact_driven(layout.model(), settings, 7.25);
  Complex exact = 0;
  for_each_site(layout.cells(), 2, [&](Site site) {
    exact += a[flat_index(layout, site)] *
             std::exp(-(site.cell.vec() - Vec2(2, 0)).squaredNorm() / 0.18);
  });
  EXPECT_LT(std::abs(probes(0, 29) - exact), 1e-6);
  settings.integrator = Integrator::kChebyshev;
  EXPECT_LT(distance(evolve_on(self(), chern_insulator(1), settings).probes, probes), 1e-6);
}

TEST(Evolve, RefusesAnUnstableStepAndASourceOnNoOrbital) {
  Settings settings = driven_box();
  settings.integrator = Integrator::kRk4;
  settings.dt = 0.86;  // the limit is 2√2/√11 = 0.853
  EXPECT_TRUE(
      error_of([&] { check_against(chern_insulator(1), settings); }).starts_with("evolve.dt"));
  settings.dt = 0.85;
  EXPECT_NO_THROW(check_against(chern_insulator(1), settings));
  settings.sources[1].at = {2.4, 0};
  EXPECT_TRUE(error_of([&] {
                check_against(chern_insulator(1), settings);
              }).starts_with("evolve.source[1].at"));
}

TEST(EvolvePaper, EnvelopePassesTheDefect) {
  Settings settings = paper_envelope();
  const model::LatticeModel& model = paper_model().lattice_model;
  const Evolved evolved = evolve_on(self(), model, settings);
  const std::array centres{"-17.2", "-2.4", "7.9", "23.7"};
  for (Index i = 0; i < 4; ++i)
    EXPECT_PRED2(rounds_to, evolved.summary.snapshots[i].centre[0], centres[i]);
  const Layout layout(model, settings);
  double past = 0;
  // The defect ends at x = 4.5, where column 5 has its orbitals between the rods.
  for_each_site({{6, 126}, layout.cells().rows}, 4, [&](Site site) {
    past += std::norm(evolved.amplitudes(flat_index(layout, site), 3));
  });
  EXPECT_PRED2(rounds_to, past / evolved.summary.snapshots[3].norm, "0.990");
}

TEST(EvolvePaper, SourceRadiatesOneWay) {
  for (const auto& [ramp, ratio] : {std::pair{0.02, "2.4e4"}, {0.1, "5.5e2"}}) {
    Settings settings = paper_source(ramp);
    settings.half_length = 60;  // as in input/source.toml
    const model::LatticeModel& model = paper_model().lattice_model;
    const Evolved evolved = evolve_on(self(), model, settings, &paper_model().functions);
    const Layout layout(model, settings);
    const auto intensity = [&](Index m) {
      double sum = 0;
      for_each_site({{m, m + 1}, {25, 26}}, 4, [&](Site site) {
        sum += std::norm(evolved.amplitudes(flat_index(layout, site), 0));
      });
      return sum;
    };
    const RealVector field = evolved.probes.rightCols(1).cwiseAbs2();
    EXPECT_GT(field[1] / field[0], ramp < 0.1 ? 1e3 : 50);
    EXPECT_PRED2(rounds_to, intensity(10) / intensity(-10), ratio);
  }
}

}  // namespace
}  // namespace gyrowave::evolve
