#include <gtest/gtest.h>

#include "gyrowave/evolve/integrators/second_order.hpp"
#include "gyrowave/evolve/integrators/stepper.hpp"
#include "support/evolution.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::evolve {
namespace {

using namespace fixtures;

/// Compares a step of the series, and what a probe reads of its terms, with the direct recurrence.
template <class Real>
void compare_recurrences(const System& system, double bound) {
  const Domain& domain = system.domain();
  const FrequencyBounds bounds = frequency_bounds(domain.model(), domain.layout().disorder());
  const Series series(bounds.omega, bounds.growth, domain.layout().damping().largest(), 1e-14);
  const double span = std::min(12 / series.radius(), series.longest_step());
  const Index terms = (series.terms(span) / kTermsInSum + 2) * kTermsInSum;
  const std::vector probes{field_at(domain, gaussian_functions(domain.model(), 0.3), {0.3, 0.2})};
  const Recurrence::Sum empty{series,
                              series.coefficients(span, terms),
                              {random_matrix(3, 20, 1)},
                              Matrix::Zero(1, terms),
                              series.rates(span, terms)};
  std::vector<Complex> start(2 * domain.local_size());
  for (const Index half : {0, 1}) {
    for_each_site(domain.tile(), domain.orbitals(), [&](Site site) {
      if (domain.layout().is_free(site))
        domain.half(std::span(start), half)(site.cell, site.orbital) =
            phase(site.cell.vec().squaredNorm() + static_cast<double>(site.orbital - half));
    });
  }
  std::vector<Complex> expected = start;
  Recurrence::Sum direct_sum = empty;
  Recurrence direct(system, probes);
  direct.start(expected);
  direct.add_terms(terms, direct_sum, expected);

  for (const InstructionSet set : supported_instruction_sets()) {
    // The smaller cache makes several blocks of the widest domain, and the larger makes one.
    for (const Index cache_bytes : {Index{1} << 21, Index{1} << 26}) {
      SecondOrderRecurrence<Real> recurrence(system, probes, set, cache_bytes);
      Recurrence::Sum sum = empty;
      std::vector<Complex> found(start.size());
      recurrence.start(start, series, 0x1p-7);
      recurrence.add_terms(kTermsInSum, sum, found);
      recurrence.add_terms(terms, sum, found);
      if (found.empty()) continue;
      EXPECT_LT(distance(found, expected), bound) << name_of(set);
      EXPECT_LT(distance(sum.moments * sum.rates, direct_sum.moments * sum.rates), bound)
          << name_of(set);
    }
  }
}

TEST(EvolveParallel, SecondOrderRecurrenceEqualsTheDirectOne) {
  // The shapes give cuts both ways, several blocks, tiles thinner than the reach, and empty tiles.
  int seed = 0;
  for (const Cell half : {Cell{0, 0}, {1, 4}, {6, 1}, {410, 2}, {60, 25}, {14, 0}, {9, 9}}) {
    Settings settings;
    settings.half_length = half.m;
    settings.half_width = half.n;
    settings.cut = {0.4, 0.7};
    settings.defects = {{{0.5, 3}, {-1, 0.2}}};
    settings.periodic = ++seed % 3 != 1;
    if (seed % 2 == 1) settings.damping = {0.02, {{{seed > 1, false}, {false, seed > 1}}}, 2, 0.7};
    if (seed % 4 >= 2) settings.disorder = {0.2, 0, seed};
    const Domain domain(
        world(),
        {random_model(seed, 1 + seed % 5, seed % 2 == 0 ? 2.3 : 1.1, seed != 3), settings});
    const System system(domain, {{{0, 0}, 0.4}});
    SCOPED_TRACE(seed);
    compare_recurrences<double>(system, 1e-12);
    compare_recurrences<float>(system, 1e-4);
  }
}

/// Expects the reported error of single precision to be about the true one, or somewhat above it.
void expect_honest_error(const parallel::Communicator& comm, const model::LatticeModel& model,
                         Settings settings) {
  settings.snapshots = {settings.until};
  const Evolved exact = evolve_on(comm, model, settings);
  settings.precision = Precision::kSingle;
  const Evolved single = evolve_on(comm, model, settings);
  const double error =
      (single.amplitudes - exact.amplitudes).stableNorm() / exact.amplitudes.stableNorm();
  EXPECT_FALSE(exact.summary.precision_error);
  const double reported = single.summary.precision_error.value_or(0);
  EXPECT_GT(reported, error / 2);
  EXPECT_LT(reported, 30 * error);
  EXPECT_LT(reported, 1e-6 * settings.until);
}

TEST(EvolveParallel, SinglePrecisionReportsItsError) {
  Settings settings = driven_box();
  settings.until = 300;
  settings.stable = true;
  // A float could not hold the last two without scaling.
  for (const double amplitude : {1.0, 1e-60, 1e40}) {
    SCOPED_TRACE(amplitude);
    for (Source& source : settings.sources) source.amplitude = amplitude;
    expect_honest_error(world(), chern_insulator(1), settings);
  }
  // This wave decays by a factor of 1e-65.
  settings.sources.clear();
  settings.envelope = {1, 0.45, 0.5, 0};
  settings.damping.loss = 1;
  expect_honest_error(world(), chern_insulator(1), settings);
}

TEST(EvolveStable, SinglePrecisionPassesTheEnergyCheckOfALongRun) {
  Settings settings = paper_envelope();
  settings.half_length = settings.half_width = 5;
  settings.envelope->centre = 0;
  settings.until = 2e4;
  settings.stable = true;
  expect_honest_error(self(), stable_model().lattice_model, settings);
}

TEST(Evolve, AResumedRunExtrapolatesTheErrorOfSinglePrecision) {
  Settings settings = driven_box();
  settings.precision = Precision::kSingle;
  const Domain domain(self(), {chern_insulator(1), settings});
  System system(domain, settings.sources);
  const auto error_from = [&](double start) {
    Monitors monitors(system, gaussian_functions(domain.model(), 0.3), settings);
    const parallel::VecHandle state = system.make_state();
    return Stepper(system, state, monitors, settings, start).precision_error().value_or(0);
  };
  EXPECT_GT(error_from(1e3), 1e-6);
  EXPECT_GT(error_from(1e5), 10 * error_from(1e3));
}

TEST(Evolve, SinglePrecisionIsRefusedForRungeKutta) {
  Settings settings = driven_box();
  settings.precision = Precision::kSingle;
  settings.integrator = Integrator::kRk4;
  const std::string message = error_of([&] { evolve_on(self(), chern_insulator(1), settings); });
  EXPECT_NE(message.find("evolve.precision"), std::string::npos) << message;
}

}  // namespace
}  // namespace gyrowave::evolve
