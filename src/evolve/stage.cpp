#include "gyrowave/evolve/stage.hpp"

#include <fmt/format.h>

#include "gyrowave/evolve/lattice/lattice_dynamics.hpp"
#include "gyrowave/evolve/lattice/snapshot.hpp"
#include "gyrowave/evolve/loop/time_loop.hpp"
#include "gyrowave/evolve/modal/checks.hpp"
#include "gyrowave/evolve/modal/modal_dynamics.hpp"

namespace gyrowave::evolve {
namespace {

void write_any_spectrum(io::File& file, const SolvedEvolution& evolution) {
  if (evolution.spectrum)
    write_spectrum(file, *evolution.spectrum, evolution.history.schedule().spectrum.value(),
                   evolution.scattering.value());
}

}  // namespace

void check_against(const model::LatticeModel& model, const Settings& settings) {
  // Only dt and the spectrum's sampling need the highest frequency, which takes a while to find.
  const double omega =
      settings.dt || settings.spectrum ? frequency_bounds(model, settings.disorder).omega : 0;
  check_time_step(settings, omega);
  const Layout layout(model, settings);
  stored_cells(layout, settings);
  for (std::size_t i = 0; i < settings.sources.size(); ++i)
    layout.sites_at(settings.sources[i].at, fmt::format("evolve.source[{}].at", i));
  check_probe_interval(settings, omega);
  if (needs_modes(settings)) modal_window(model, settings);
}

SolvedEvolution compute(const model::LatticeModel& model, const wannier::Functions& functions,
                        const Settings& settings, const job::Job& job) {
  check_against(model, settings);
  // A sum of modes takes time steps only after its end, to estimate a spectrum's error.
  Settings stepping = settings;
  if (settings.integrator == Integrator::kModes) stepping.integrator = Integrator::kChebyshev;
  LatticeDynamics dynamics(job.comm(), model, functions, stepping, job.reporter);
  std::optional<ModalDynamics> modal;
  if (needs_modes(settings)) modal.emplace(dynamics, functions, settings, job.reporter);
  FinishedLoop loop =
      run_time_loop(modal ? static_cast<Dynamics&>(*modal) : dynamics, schedule_of(settings), job);
  const std::optional<double> precision_error = dynamics.precision_error();
  dynamics.finish();

  SolvedEvolution result{{loop.history.totals(), dynamics.carrier(), loop.steps,
                          dynamics.recorder().integrals().through_lines.real(), std::nullopt},
                         std::move(loop.history),
                         snapshot_grid(dynamics.layout(), settings),
                         std::nullopt,
                         std::move(loop.stop_if_due)};
  result.precision_error = precision_error;
  constexpr double kVisibleError = 0.01;  // about what shows in a figure
  if (precision_error.value_or(0) > kVisibleError)
    job.reporter.warn(
        fmt::format("single precision may have changed the final amplitudes by {:.2g} of their "
                    "size; set evolve.precision = \"double\" if their phases matter",
                    precision_error.value_or(0)));
  if (modal) result.expansion = modal->expansion();
  if (!settings.spectrum) return result;
  const parallel::InterruptScope scope(parallel::InterruptScope::Patience::kUnlimited);
  const double energy_left = dynamics.energy();
  result.spectrum = dynamics.final_spectrum(job.stop.seconds_left(job.comm()), result.stop_if_due);
  result.scattering =
      scattering_of(*result.spectrum, *settings.spectrum, energy_left, job.reporter);
  return result;
}

void write(io::File& file, const SolvedEvolution& evolution) {
  const parallel::InterruptScope scope(parallel::InterruptScope::Patience::kUnlimited);
  evolution.history.copy_to(file, evolution.grid, evolution.stop_if_due);
  write_any_spectrum(file, evolution);
}

void move_into(io::File& file, const SolvedEvolution& evolution) {
  const parallel::InterruptScope scope(parallel::InterruptScope::Patience::kUnlimited);
  evolution.history.move_to(file, evolution.grid, evolution.stop_if_due);
  write_any_spectrum(file, evolution);
}

void tidy(const io::Journal& journal) {
  History::clear(journal);
  remove_other_checkpoints(journal);
}

}  // namespace gyrowave::evolve
