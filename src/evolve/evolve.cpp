#include "gyrowave/evolve/evolve.hpp"

#include <fmt/core.h>
#include <utility>
#include "gyrowave/evolve/archive.hpp"
#include "gyrowave/evolve/checkpoint.hpp"
#include "gyrowave/evolve/energy_guard.hpp"
#include "gyrowave/evolve/envelope.hpp"
#include "gyrowave/evolve/pace.hpp"
#include "gyrowave/evolve/tail.hpp"

namespace gyrowave::evolve {

namespace {

constexpr const char* kCheckpointKind = "checkpoint";

class Run {
 public:
  Run(const model::LatticeModel& model, const wannier::Functions& functions,
      const Settings& settings, io::Journal& journal, Reporter& reporter)
      : functions_(functions),
        settings_(settings),
        journal_(journal),
        reporter_(reporter),
        domain_(journal.comm(), {model, settings}),
        system_(domain_, settings.sources),
        state_(system_.make_state()),
        monitors_(system_, functions, settings),
        archive_(journal, settings) {}

  /// Sets the state from the newest checkpoint that serves, or else from the settings.
  void begin() {
    const std::vector<std::filesystem::path> paths = journal_.files(kCheckpointKind);
    result_.carrier = launch();
    if (result_.carrier && result_.carrier->side == strip::Side::kBulk) {
      reporter_.warn(
          fmt::format("the mode nearest to evolve.envelope.frequency is a bulk mode, at {:.5f}",
                      result_.carrier->frequency));
    }
    for (auto path = paths.rbegin(); path != paths.rend(); ++path) {
      const std::optional<Progress> found = read_checkpoint(*path, domain_, monitors_.integrals(),
                                                            parallel::WriteEntries(state_).span());
      if (!found) {
        reporter_.alert(fmt::format("{} is damaged, and is not used", path->string()));
      } else if (found->time <= settings_.until && archive_.holds(found->time)) {
        start_ = found->time;
        steps_ = found->steps;
        sound_.push_back(*path);
        monitors_.resume(start_, found->integrals);
        reporter_.note(fmt::format("resumed at t = {:g}", start_));
        return;
      } else if (found->time <= settings_.until) {
        reporter_.note(fmt::format(
            "the checkpoint at t = {:g} is not used: snapshots or samples before it are missing",
            found->time));
      }
    }
    if (!paths.empty()) launch();
  }

  void evolve(const parallel::StopRule& stop) {
    constexpr Index kMostPending = Index{1} << 18;
    const Index earlier_steps = steps_;
    Stepper stepper(system_, state_, monitors_, settings_, start_);
    reporter_.note(fmt::format("{}, on {}×{} tiles, with {}", stepper.description(),
                               domain_.tiling().grid().m, domain_.tiling().grid().n,
                               name_of(supported_instruction_sets().back())));
    const parallel::Communicator& comm = domain_.comm();
    Pace pace(settings_, domain_, stepper, stop.seconds_left(comm));
    std::optional<EnergyGuard> guard;
    if (settings_.stable)
      guard.emplace(system_, settings_, stepper.highest_omega(), stepper.uses_chebyshev(), start_,
                    parallel::ReadEntries(state_).span());
    double saved_at = MPI_Wtime();
    double longest_leg = 0;
    snapshot_if_due(stepper.time());
    while (stepper.time() < settings_.until) {
      const double started = MPI_Wtime();
      const auto snapshot = std::ranges::upper_bound(settings_.snapshots, stepper.time());
      const double scheduled = next_checkpoint(stepper.time());
      const double before = stepper.time();
      stepper.approach(
          std::min(scheduled, snapshot == settings_.snapshots.end() ? scheduled : *snapshot),
          pace.span());
      const double time = stepper.time();
      pace.record(time - before, comm.max(MPI_Wtime() - started));
      if (guard) guard->check(time, parallel::ReadEntries(state_).span());
      snapshot_if_due(time);
      if (monitors_.pending() > kMostPending) archive_.add_samples(monitors_.collect());
      reporter_.progress("time stepping", time / settings_.until);

      longest_leg = std::max(longest_leg, MPI_Wtime() - started);
      const bool stopping =
          time < settings_.until && stop.due(domain_.comm(), longest_leg + save_seconds_);
      if (stopping || time == scheduled ||
          domain_.comm().max(MPI_Wtime() - saved_at) > settings_.checkpoint_seconds) {
        save(time, earlier_steps + stepper.steps());
        saved_at = MPI_Wtime();
      }
      if (stopping)
        throw parallel::Stopped(fmt::format("evolve: stopped with a checkpoint at t = {:g} of {:g}",
                                            time, settings_.until));
    }
  }

  Evolution finish(io::File& file, const parallel::StopRule& stop) {
    const double started = MPI_Wtime();
    const auto between = [&] { stop_finishing_if_due(stop, MPI_Wtime() - started); };
    result_.snapshots = archive_.assemble(file, domain_.layout(), between);
    result_.steps = steps_;
    result_.energy_through_lines = monitors_.integrals().through_lines.real();
    if (!settings_.spectrum) return result_;
    const double energy_left = system_.energy(parallel::ReadEntries(state_).span());
    const Spectrum spectrum =
        tail_duration(settings_) > 0
            ? monitors_.spectrum(spectrum_tail(system_, state_, functions_, settings_,
                                               stop.seconds_left(domain_.comm()), between))
            : monitors_.spectrum();
    result_.scattering =
        write_spectrum(file, spectrum, *settings_.spectrum, energy_left, reporter_);
    return result_;
  }

 private:
  /// The checkpoint at the final time lets a later run write the result from its start.
  void stop_finishing_if_due(const parallel::StopRule& stop, double seconds_so_far) {
    constexpr double kQuickSeconds = 0.5;  // starting again would take longer than going on
    constexpr double kFlushShare = 0.3;    // of the time to write a file, to flush it to the disk
    const parallel::Communicator& comm = domain_.comm();
    if (comm.max(seconds_so_far) < kQuickSeconds || !stop.due(comm, kFlushShare * seconds_so_far))
      return;
    // A run that has done nothing else must finish, or a short limit would requeue it for ever.
    if (start_ < settings_.until || parallel::interrupted(comm))
      throw parallel::Stopped(
          fmt::format("evolve: stopped with a checkpoint at t = {:g}, while writing evolve.h5",
                      settings_.until));
    if (!std::exchange(overruns_, true))
      reporter_.alert(
          "evolve.h5 cannot be written in parts, so this run goes on until it is whole");
  }

  std::optional<strip::Mode> launch() {
    parallel::check(VecZeroEntries(state_));
    if (!settings_.envelope) return std::nullopt;
    return launch_envelope(domain_, settings_, *settings_.envelope,
                           parallel::WriteEntries(state_).span());
  }

  /// The end of the run has one too, from which a later run can extend it.
  double next_checkpoint(double time) const {
    if (!settings_.checkpoint_every) return settings_.until;
    const double every = *settings_.checkpoint_every;
    return std::min(every * (std::floor(time / every + 1e-9) + 1), settings_.until);
  }

  void snapshot_if_due(double time) {
    if (std::ranges::binary_search(settings_.snapshots, time))
      archive_.add_snapshot(system_, functions_, time, parallel::ReadEntries(state_).span());
  }

  void save(double time, Index steps) {
    const double started = MPI_Wtime();
    archive_.add_samples(monitors_.collect());
    steps_ = steps;
    sound_.push_back(journal_.add(kCheckpointKind, [&](io::File& file) {
      write_checkpoint(file, domain_, {time, steps, monitors_.integrals()},
                       parallel::ReadEntries(state_).span());
    }));
    // Two that are known to be sound are kept, in case the newer is damaged later.
    if (sound_.size() > 2) sound_.erase(sound_.begin());
    for (const std::filesystem::path& path : journal_.files(kCheckpointKind)) {
      if (sound_.size() == 2 && std::ranges::count(sound_, path) == 0) journal_.remove_file(path);
    }
    save_seconds_ = MPI_Wtime() - started;
  }

  const wannier::Functions& functions_;
  const Settings& settings_;
  io::Journal& journal_;
  Reporter& reporter_;
  Domain domain_;
  System system_;
  parallel::VecHandle state_;
  Monitors monitors_;
  Archive archive_;
  double start_ = 0;
  Index steps_ = 0;  // up to the last checkpoint

  std::vector<std::filesystem::path> sound_;
  double save_seconds_ = 0;
  bool overruns_ = false;
  Evolution result_;
};

}  // namespace

void check_against(const model::LatticeModel& model, const Settings& settings) {
  // Only these two need the spectrum, which takes a while to sample.
  const double omega =
      settings.dt || settings.spectrum ? frequency_bounds(model, settings.disorder).omega : 0;
  check_time_step(settings, omega);
  const Layout layout(model, settings);
  stored_cells(layout, settings);
  for (std::size_t i = 0; i < settings.sources.size(); ++i)
    layout.sites_at(settings.sources[i].at, fmt::format("evolve.source[{}].at", i));
  check_probe_interval(settings, omega);
}

Evolution run(const model::LatticeModel& model, const wannier::Functions& functions,
              const Settings& settings, io::Journal& journal, const parallel::StopRule& stop,
              io::File& file, Reporter& reporter) {
  check_against(model, settings);
  Run job(model, functions, settings, journal, reporter);
  job.begin();
  const parallel::InterruptScope scope(parallel::InterruptScope::Patience::kUnlimited);
  job.evolve(stop);
  return job.finish(file, stop);
}

void tidy(const io::Journal& journal) {
  Archive::clear(journal);
  journal.remove(kCheckpointKind, journal.files(kCheckpointKind));
}

}  // namespace gyrowave::evolve
