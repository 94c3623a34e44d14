// Shares of a spectrum, the bound on the energy, and the length of a leg.
#include <gtest/gtest.h>

#include <fstream>

#include "gyrowave/evolve/integrators/pace.hpp"
#include "gyrowave/evolve/lattice/effects.hpp"
#include "gyrowave/evolve/storage/draft.hpp"
#include "support/evolution.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::evolve {
namespace {

using namespace fixtures;

/// A pulse in the middle of a chain, whose band is 0.225 to 0.390. Half of it goes each way.
Settings pulsed_chain(Interval window) {
  Settings settings;
  settings.half_length = 300;
  settings.sources = {{{0, 0}, 0.3, 0, 1, 25, 150}};
  settings.until = 400;
  settings.lines = {{"right", {9.5, -9}, {9.5, 9}}, {"backwards", {5.5, 9}, {5.5, -9}}};
  settings.spectrum = {window, 41, {}, 0};
  return settings;
}

RealVector transmission_of(const Settings& settings) {
  return evolve_on(world(), membrane(0), settings).summary.scattering.value().transmission;
}

Index known_count(const RealVector& shares) { return shares.array().isFinite().count(); }

double worst_known_error(const RealVector& shares, double exact) {
  return shares.array().isNaN().select(0, shares.array() - exact).abs().maxCoeff();
}

TEST(EvolveParallel, AShareIsRightOrNaN) {
  const RealVector shares = transmission_of(pulsed_chain({0.2, 0.4}));
  EXPECT_EQ(known_count(shares.segment(17, 7)), 7);  // within 2.4 widths of the pulse's spectrum
  EXPECT_EQ(known_count(shares.head(14)) + known_count(shares.tail(14)), 0);
  EXPECT_LT(worst_known_error(shares, 0.5), 1e-3);
}

TEST(EvolveParallel, ADamagedRecordOfMovedSnapshotsIsPassedOver) {
  const Scratch scratch;
  io::Journal journal(world(), scratch / "checkpoints", "test", {});
  const std::filesystem::path record = journal.add("moved", [](io::File& /*file*/) {});
  world().on_root([&] {
    for (const std::filesystem::path& path : {record, kept_draft(journal)})
      std::ofstream(path) << "not HDF5";
  });
  Schedule schedule;
  schedule.snapshots = {0};
  EXPECT_FALSE(History(journal, schedule).holds(0));
  EXPECT_TRUE(journal.files("moved").empty());
}

TEST(Evolve, AWindowOutsideThePulseHasNoShare) {
  Settings settings = pulsed_chain({0.35, 0.37});
  EXPECT_EQ(known_count(transmission_of(settings)), 0);
  settings.spectrum->incident = 0;
  EXPECT_EQ(known_count(transmission_of(settings)), 0);
}

TEST(Evolve, TheLeakageOfAnUnfinishedRunIsNoShare) {
  Settings settings = pulsed_chain({0.25, 0.35});
  settings.until = 260;  // the pulse is still crossing the line
  const RealVector shares = transmission_of(settings);
  EXPECT_TRUE(std::isfinite(shares[20]));
  EXPECT_EQ(known_count(shares.head(12)) + known_count(shares.tail(12)), 0);
  EXPECT_LT(worst_known_error(shares, 0.5), 0.01);
}

TEST(Evolve, ASteadySourceHasAShareOnlyAtItsFrequencyAndInALongRun) {
  Settings settings = pulsed_chain({0.2, 0.4});
  settings.sources = {{{0, 0}, 0.3, 0.05}};
  settings.half_length = 60;
  settings.damping.absorbs[0] = {true, true};
  settings.damping.depth = 45;
  settings.damping.strength = 0.1;
  settings.probe_interval = 1;
  EXPECT_EQ(known_count(transmission_of(settings)), 0);
  settings.until = 8000;
  const RealVector shares = transmission_of(settings);
  EXPECT_EQ(known_count(shares), 1);
  EXPECT_NEAR(shares[20], 0.5, 0.01);
}

TEST(Evolve, AnIncidentLineThatFacesBackwardsGivesNoNegativeShare) {
  Settings settings = pulsed_chain({0.29, 0.31});
  settings.spectrum->incident = 1;
  EXPECT_EQ(known_count(transmission_of(settings)), 0);
  std::swap(settings.lines[0].from, settings.lines[0].to);
  EXPECT_LT(distance(transmission_of(settings), RealVector::Ones(41)), 1e-4);
}

TEST(Evolve, TheImpulseOfASourceBoundsItsDriveClosely) {
  for (const Source& source : {Source{{0, 0}, 0.5, 0.1, -2}, Source{{0, 0}, 0.5, 0, 3, 4, 20}}) {
    double sum = 0;
    for (int i = 0; i < 3000; ++i) sum += 0.01 * std::abs(source.drive(10.005 + 0.01 * i));
    EXPECT_GT(source.impulse({10, 40}), sum);
    EXPECT_LT(source.impulse({10, 40}), 1.1 * sum);
  }
}

TEST(EvolveParallel, EnergyThatGrowsInAStableModelIsAnError) {
  model::LatticeModel damaged = chern_insulator(1);
  damaged.hoppings.at({0, 0})(0, 0) += Complex(0, -0.03);
  for (const Integrator integrator : {Integrator::kChebyshev, Integrator::kRk4}) {
    Settings settings = driven_box();
    settings.sources = {{{1, 2}, 0.44, 0, 1, 2, 12}};
    settings.integrator = integrator;
    settings.dt = 0.1;
    settings.until = 100;
    settings.snapshots = {40};
    settings.stable = true;
    EXPECT_EQ(error_of([&] { evolve_on(world(), chern_insulator(1), settings); }), "");
    const std::string message = error_of([&] { evolve_on(world(), damaged, settings); });
    EXPECT_TRUE(message.starts_with("the energy has grown")) << message;
  }
}

TEST(Evolve, ResonantLateAndLooselySteppedDrivesPassTheEnergyBound) {
  Settings settings;
  settings.periodic = true;
  settings.stable = true;
  settings.until = 600;
  settings.snapshots = {1, 2, 30, 300};
  settings.disorder.strength = 1e-6;
  // One periodic column of the membrane is an oscillator with ω² = 3.
  const double resonance = std::sqrt(3) / kTwoPi;
  for (const Source& source :
       {Source{{0, 0}, resonance, 1}, Source{{0, 0}, resonance, 0, 1e9, 3, 200}}) {
    settings.sources = {source};
    for (const double loss : {0.0, 1.0}) {
      settings.damping.loss = loss;
      EXPECT_EQ(error_of([&] { evolve_on(self(), membrane(1), settings); }), "");
    }
  }
  Settings packet = driven_box();
  packet.sources.clear();
  packet.envelope = {3, 0.45, 0.5, 2};
  packet.stable = true;
  packet.tolerance = 1e-3;
  packet.until = 2000;
  EXPECT_EQ(error_of([&] { evolve_on(self(), chern_insulator(1), packet); }), "");
}

TEST(Evolve, DenseSamplesShortenTheStepsAndKeepTheirValues) {
  Settings settings = driven_box();
  settings.snapshots = {};
  const Evolved sparse = evolve_on(self(), chern_insulator(1), settings);
  settings.probe_interval = 0.25 / 4096;
  const Evolved dense = evolve_on(self(), chern_insulator(1), settings);
  EXPECT_GT(dense.summary.steps, sparse.summary.steps);
  EXPECT_LT(distance(dense.probes(Eigen::indexing::all, Eigen::seqN(0, 41, 4096)), sparse.probes),
            1e-9);
}

TEST(Evolve, ALegIsShortenedToFitTheWallTime) {
  const Settings settings = driven_box();
  const Domain domain(self(), {chern_insulator(1), settings});
  System system(domain, settings.sources);
  const parallel::VecHandle state = system.make_state();
  Monitors monitors(system, gaussian_functions(domain.model(), 0.3), settings);
  const Stepper stepper(system, state, monitors, settings);
  for (const double limit : {600.0, std::numeric_limits<double>::infinity()}) {
    Pace pace(settings, domain, stepper, limit);
    EXPECT_EQ(pace.span(), stepper.longest_leg());
    pace.record(pace.span(), 200);  // as on a far larger domain
    EXPECT_EQ(pace.span() < stepper.longest_leg(), limit == 600);
  }
}

TEST(Evolve, MissingRodsNeedAnOrbitalOnARod) {
  model::LatticeModel model = membrane(0);
  model.centres = {{0.5, 0.5}};
  Settings settings;
  settings.half_length = settings.half_width = 3;
  settings.disorder.missing = 0.5;
  EXPECT_TRUE(error_of([&] {
                check_effects({model, settings}, settings, silent());
              }).starts_with("evolve.disorder.missing"));
}

}  // namespace
}  // namespace gyrowave::evolve
