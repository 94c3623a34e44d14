#include "gyrowave/evolve/lattice/lattice_dynamics.hpp"

#include <fmt/format.h>

#include "gyrowave/evolve/integrators/tail.hpp"
#include "gyrowave/evolve/lattice/envelope.hpp"
#include "gyrowave/evolve/lattice/snapshot.hpp"

namespace gyrowave::evolve {

LatticeDynamics::Stepping::Stepping(LatticeDynamics& owner, double time, double seconds_left)
    : stepper(owner.system_, owner.state_, owner.monitors_, owner.settings_, time),
      pace(owner.settings_, owner.domain_, stepper, seconds_left) {
  if (owner.settings_.stable)
    guard.emplace(owner.system_, owner.settings_, stepper.highest_omega(), stepper.uses_chebyshev(),
                  time, parallel::ReadEntries(owner.state_).span());
}

LatticeDynamics::LatticeDynamics(const parallel::Communicator& comm,
                                 const model::LatticeModel& model,
                                 const wannier::Functions& functions, const Settings& settings,
                                 Reporter& reporter)
    : functions_(functions),
      settings_(settings),
      reporter_(reporter),
      domain_(comm, {model, settings}),
      system_(domain_, settings.sources),
      state_(system_.make_state()),
      monitors_(system_, functions, settings) {}

void LatticeDynamics::set_initial_state() {
  parallel::check(VecZeroEntries(state_));
  if (!settings_.envelope) return;
  const bool is_first = !carrier_;
  carrier_ = launch_envelope(domain_, settings_, *settings_.envelope,
                             parallel::WriteEntries(state_).span());
  if (is_first && carrier_->side == strip::Side::kBulk) {
    reporter_.warn(
        fmt::format("the mode nearest to evolve.envelope.frequency is a bulk mode, at {:.5f}",
                    carrier_->frequency));
  }
}

void LatticeDynamics::start(double time, double seconds_left) {
  stepping_ = std::make_unique<Stepping>(*this, time, seconds_left);
  reporter_.note(fmt::format("{}, on {}×{} tiles, with {}", stepping_->stepper.description(),
                             domain_.tiling().grid().m, domain_.tiling().grid().n,
                             name_of(supported_instruction_sets().back())));
}

double LatticeDynamics::advance(double mark) {
  auto& [stepper, pace, guard] = *stepping_;
  const double started = MPI_Wtime();
  const double before = stepper.time();
  stepper.approach(mark, pace.span());
  pace.record(stepper.time() - before, domain_.comm().max(MPI_Wtime() - started));
  if (guard) guard->check(stepper.time(), parallel::ReadEntries(state_).span());
  return stepper.time();
}

Snapshot LatticeDynamics::write_snapshot(io::File& file, double time) {
  return evolve::write_snapshot(file, system_, functions_, settings_, time,
                                parallel::ReadEntries(state_).span());
}

double LatticeDynamics::energy() { return system_.energy(parallel::ReadEntries(state_).span()); }

Spectrum LatticeDynamics::final_spectrum(double seconds_left,
                                         const std::function<void()>& between) {
  if (tail_duration(settings_) == 0) return monitors_.spectrum();
  return monitors_.spectrum(
      spectrum_tail(system_, state_, functions_, settings_, seconds_left, between));
}

}  // namespace gyrowave::evolve
