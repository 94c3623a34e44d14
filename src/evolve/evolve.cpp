#include "gyrowave/evolve/evolve.hpp"

#include <fmt/core.h>

#include "gyrowave/evolve/envelope.hpp"
#include "gyrowave/evolve/stepper.hpp"

namespace gyrowave::evolve {
namespace {

double highest_omega(const model::LatticeModel& model) {
  return std::sqrt(model::spectral_bounds(model).real.high);
}

}  // namespace

void check_against(const model::LatticeModel& model, const Settings& settings) {
  check_time_step(settings, highest_omega(model));
  const Layout layout(model, settings);
  for (std::size_t i = 0; i < settings.sources.size(); ++i) {
    layout.sites_at(settings.sources[i].at, fmt::format("evolve.source[{}].at", i));
  }
}

Evolution run(const parallel::Communicator& comm, const model::LatticeModel& model,
              const wannier::Functions& functions, const Settings& settings, io::File& file,
              Reporter& reporter) {
  check_against(model, settings);
  const Domain domain(comm, {model, settings});
  System system(domain, settings.sources);
  const parallel::VecHandle state = system.make_state();
  Evolution result;
  if (settings.envelope) {
    result.carrier =
        launch_envelope(domain, settings, *settings.envelope, parallel::WriteEntries(state).span());
    if (result.carrier->side == strip::Side::kBulk) {
      reporter.warn(
          fmt::format("the mode nearest to evolve.envelope.frequency is a bulk mode, at {:.5f}",
                      result.carrier->frequency));
    }
  }

  Probes probes(domain, functions, settings);
  Recorder recorder(file, system, functions, settings, probes.samples_until(settings.until));
  Stepper stepper(system, state, settings, highest_omega(model),
                  [&](double t, std::span<const Complex> now) {
                    probes.observe(t, now);
                    reporter.progress("time stepping", t / settings.until);
                  });
  reporter.note(fmt::format("{}, on {}×{} tiles, with {}", stepper.description(),
                            domain.tiling().grid().m, domain.tiling().grid().n,
                            name_of(supported_instruction_sets().back())));
  const auto advance = [&](double until) {
    stepper.advance(until);
    PetscReal norm = 0;
    parallel::check(VecNorm(state, NORM_2, &norm));
    if (!std::isfinite(norm * norm))
      throw Error(fmt::format("the amplitudes overflowed before t = {:g}", until));
    recorder.add_probe_samples(probes.collect());
  };
  for (const double time : settings.snapshots) {
    advance(time);
    recorder.add_snapshot(time, parallel::ReadEntries(state).span());
  }
  advance(settings.until);
  result.snapshots = recorder.finish();
  result.steps = stepper.steps();
  return result;
}

}  // namespace gyrowave::evolve
