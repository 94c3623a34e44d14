#include <gtest/gtest.h>
#include "support/evolution.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::evolve {

namespace {

using namespace fixtures;

TEST(Evolve, PolygonsAreClosedAndNeedNotBeConvex) {
  const Defect corner = Defect::from_polygon({{0, 0}, {4, 0}, {4, 1}, {1, 1}, {1, 4}, {0, 4}});
  for (const Vec2& r : {Vec2(0, 0), Vec2(0.5, 1), Vec2(3, 1), Vec2(0.5, 3.9)})
    EXPECT_TRUE(corner.contains(r));
  for (const Vec2& r : {Vec2(2, 2), Vec2(3, 1.01), Vec2(-0.1, 1), Vec2(2, 4)})
    EXPECT_FALSE(corner.contains(r));
}

TEST(Evolve, TheFluxThroughLinesAddsUpToTheEnergyEmitted) {
  // A chain whose band is far wider than the pulse's spectrum, so that all of the pulse leaves.
  Settings settings;
  settings.half_length = 200;
  settings.sources = {{{0, 0}, 0.315, 0, 1, 25, 150}};
  settings.until = 400;
  settings.snapshots = {400};
  const double open = evolve_on(self(), membrane(0), settings).summary.snapshots[0].energy;
  settings.lines = {{"right", {9.5, -9}, {12, 9}}, {"left", {-10, 9}, {-10, -9}}};
  settings.spectrum = {{0.30, 0.33}, 7, {}, 0, 1};
  settings.dt = 0.02;
  for (const Integrator integrator : {Integrator::kChebyshev, Integrator::kRk4}) {
    settings.integrator = integrator;
    const Evolution found = evolve_on(self(), membrane(0), settings).summary;
    EXPECT_LT(distance(found.energy_through_lines / open, Vec2(0.5, 0.5)), 1e-6);
    EXPECT_LT(distance(found.scattering.value().transmission, RealVector::Constant(7, 0.5)), 1e-5);
    EXPECT_LT(distance(found.scattering.value().reflection, RealVector::Constant(7, 0.5)), 1e-5);
  }
}

TEST(Evolve, LossBringsADrivenRunToItsSteadyState) {
  Settings settings;
  settings.periodic = true;
  settings.damping.loss = 0.2;
  settings.sources = {{{0, 0}, 0.3, 0.1}};
  settings.until = 400;
  settings.snapshots = {400};
  // One periodic column of the membrane is an oscillator with ω² = 3.
  const double omega = kTwoPi * 0.3;
  const Complex steady = kI * omega * phase(400 * omega) / (3 - omega * omega + 0.2 * kI * omega);
  EXPECT_LT(std::abs(evolve_on(self(), membrane(1), settings).amplitudes(0) - steady), 1e-10);
}

TEST(EvolveStable, AnAbsorberSwallowsAnEdgePacket) {
  Settings settings = paper_envelope();
  settings.half_length = 80;
  settings.half_width = 12;
  settings.defects = {};
  settings.envelope = {2.0, 0.55, 0.125, 0};
  settings.damping.absorbs[0] = {true, true};
  settings.until = 1500;
  settings.snapshots = {0, 1500};
  const std::vector<Snapshot> found =
      evolve_on(self(), stable_model().lattice_model, settings).summary.snapshots;
  EXPECT_LT(found[1].energy, 1e-4 * found[0].energy);
}

}  // namespace

}  // namespace gyrowave::evolve
