#include <gtest/gtest.h>

#include "gyrowave/evolve/modal/mode_sum.hpp"
#include "support/evolution.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::evolve {
namespace {

using namespace fixtures;

/// A packet on a wall of chern_insulator(1), whose gap is 7 < ω² < 9.
Settings packet_by_modes() {
  Settings settings;
  settings.half_length = 9;
  settings.half_width = 4;
  settings.envelope = {2.7, 0.46, 0.3, 0};
  settings.defects = {{{3, 4}, {3, 4}}};
  settings.integrator = Integrator::kModes;
  settings.until = 200;
  settings.snapshots = {0, 33.3, 200};
  settings.field_samples = 0;
  return settings;
}

double relative_difference(const Matrix& a, const Matrix& b) { return (a - b).norm() / b.norm(); }

TEST(EvolveModalParallel, AgreesWithChebyshevFromTheSameStart) {
  Settings settings = packet_by_modes();
  settings.disorder = {0.02, 0.02, 1};
  settings.damping.loss = 0.003;
  settings.probes = {{2, 4}, {-5, -4}};
  settings.lines = {{"cut", {5.5, -5}, {5.5, 5}}};
  settings.probe_interval = 0.04;  // so that the samples fill more than one span
  settings.spectrum = {{0.44, 0.47}, 5, 0, 0};
  const Evolved summed = evolve_on(world(), chern_insulator(1), settings);
  const Expansion expansion = summed.summary.expansion.value();
  EXPECT_NEAR(to_eigenvalue(expansion.window.low), 7, 1e-6);
  EXPECT_NEAR(to_eigenvalue(expansion.window.high), 9, 1e-6);

  settings.integrator = Integrator::kChebyshev;
  settings.window = expansion.window;
  const Evolved stepped = evolve_on(world(), chern_insulator(1), settings);
  EXPECT_FALSE(stepped.summary.expansion.value().phase_error);
  EXPECT_LT(relative_difference(summed.amplitudes, stepped.amplitudes), 1e-9);
  EXPECT_LT(relative_difference(summed.probes, stepped.probes), 1e-9);
  EXPECT_NEAR(summed.summary.energy_through_lines[0] / stepped.summary.energy_through_lines[0], 1,
              1e-8);

  // The modes share the energy, so the part that is kept has the rest of it.
  settings.window.reset();
  settings.until = 1;
  settings.snapshots = {0};
  const double whole = evolve_on(world(), chern_insulator(1), settings).summary.snapshots[0].energy;
  EXPECT_GT(expansion.outside_share, 1e-4);
  EXPECT_NEAR(summed.summary.snapshots[0].energy / whole, 1 - expansion.outside_share, 1e-10);
}

TEST(EvolveModalParallel, AWindowOfAllTheModesDropsNothing) {
  // With a loss of 5.7 some modes are overdamped. The smaller domain leaves ranks without cells.
  for (const auto& [loss, half] : {std::pair{0.0, 0}, {5.7, 3}}) {
    Settings settings = packet_by_modes();
    settings.half_length = half;
    settings.half_width = 1;
    settings.defects.clear();
    settings.damping.loss = loss;
    settings.until = 3;
    settings.snapshots = {3};
    settings.probes = {{0, 1}};
    settings.window = {0, 10};
    const Evolved summed = evolve_on(world(), chern_insulator(1), settings);
    EXPECT_LT(summed.summary.expansion.value().outside_share, 1e-25);
    settings.integrator = Integrator::kChebyshev;
    settings.window.reset();
    const Evolved stepped = evolve_on(world(), chern_insulator(1), settings);
    EXPECT_LT(relative_difference(summed.amplitudes, stepped.amplitudes), 1e-9);
    EXPECT_LT(relative_difference(summed.probes, stepped.probes), 1e-9);
  }
}

TEST(EvolveModalParallel, TakesNoMoreStepsToABillionAndKeepsItsEnergy) {
  Settings settings = packet_by_modes();
  settings.until = 1e9;
  settings.snapshots = {0, 1e9};
  const Evolution run = evolve_on(world(), chern_insulator(1), settings).summary;
  EXPECT_EQ(run.steps, 1);
  EXPECT_NEAR(run.snapshots[1].energy / run.snapshots[0].energy, 1, 1e-10);
  EXPECT_LT(run.expansion.value().phase_error.value(), 1e-3);
}

TEST(EvolveModalParallel, ThePhaseErrorBoundsThatOfAKnownMode) {
  // A mode of a membrane of 25 × 15 cells, whose frequency is known beyond double precision.
  Settings settings;
  settings.half_length = 12;
  settings.half_width = 7;
  const Domain domain(world(), {membrane(0), settings});
  const long double pi = std::numbers::pi_v<long double>;
  const long double omega = std::sqrt(4 - 2 * std::cos(7 * pi / 26) - 2 * std::cos(5 * pi / 16));
  std::vector<Complex> start(2 * domain.local_size());
  for_each_site(domain.tile(), 1, [&](Site site) {
    const Vec2 r = site.cell.vec();
    domain.half(std::span(start), 0)(site.cell, 0) =
        std::cos(7 * kPi / 26 * r[0]) * std::cos(5 * kPi / 16 * r[1]);
  });
  const ModeSum sum(domain, window_modes(domain, {0.18, 0.22}, "window", silent()), start);

  constexpr double kTime = 1e9;
  std::vector<Complex> state(start.size());
  sum.state_at(kTime, state);
  const auto cosine = static_cast<double>(std::cos(omega * kTime));
  EXPECT_LT(sum.phase_error(kTime), 1e-4);
  for (Index i = 0; i < domain.local_size(); ++i)
    EXPECT_LT(std::abs(state[i] - cosine * start[i]), sum.phase_error(kTime));
}

TEST(EvolveModalParallel, AnExtendedRunEqualsAWholeOne) {
  const model::LatticeModel model = chern_insulator(1);
  Settings settings = packet_by_modes();
  settings.probes = {{2, 4}};
  settings.probe_interval = 1e6;
  const Scratch scratch;
  const auto run_until = [&](double until) {
    settings.until = until;
    settings.snapshots = {until};
    return compute(model, gaussian_functions(model, 0.3), settings,
                   {{world(), scratch / "checkpoints", "test", {}}, silent()});
  };
  run_until(4e8);
  const SolvedEvolution extended = run_until(1e9);
  EXPECT_EQ(extended.steps, 2);
  io::File file = io::File::create(world(), scratch / "evolve.h5");
  write(file, extended);
  const Evolved whole = evolve_on(world(), model, settings);
  for (const auto& [name, expected] :
       {std::pair{"amplitude", whole.amplitudes}, {"probes/field", whole.probes}}) {
    const std::vector<Complex> stored = file.read<Complex>(name);
    ASSERT_EQ(std::ssize(stored), expected.size());
    EXPECT_LT(
        relative_difference(
            Eigen::Map<const Matrix>(stored.data(), expected.rows(), expected.cols()), expected),
        1e-13);
  }
}

TEST(EvolveModalParallel, RefusesWhatIsNoSumOfModes) {
  const auto refusal = [](const std::function<void(Settings&)>& change,
                          const model::LatticeModel& model = chern_insulator(1)) -> std::string {
    Settings settings = packet_by_modes();
    change(settings);
    try {
      evolve_on(world(), model, settings);
    } catch (const InputError& error) {
      return error.what();
    }
    return "";
  };
  const auto expect = [](const std::string& message, const std::string& part) {
    EXPECT_NE(message.find(part), std::string::npos) << message;
  };
  expect(refusal([](Settings& s) { s.sources = {{{0, 0}, 0.45, 0.1}}; }), "without sources");
  expect(refusal([](Settings& s) { s.damping.absorbs[0][1] = true; }), "closed domain");
  expect(refusal([](Settings& s) { s.envelope->frequency = 0.5; }), "lies in no gap");
  expect(refusal([](Settings& s) { s.window = {0.1, 0.2}; }), "has no mode");
  expect(refusal([](Settings& s) {
           s.probes = {{0, 0}};
           s.until = 1e9;
         }),
         "evolve.probe_interval");
  expect(refusal([](Settings&) {}, random_model(1, 2, 1.2, false)), "Hermitian");
}

}  // namespace
}  // namespace gyrowave::evolve
