#include "gyrowave/evolve/loop/time_loop.hpp"

#include <fmt/format.h>

namespace gyrowave::evolve {
namespace {

constexpr const char* kCheckpointKind = "checkpoint";

/// Decides whether to stop during the work that follows the last time step. There is a checkpoint
/// at the final time, from which a later run can redo that work.
class FinishingWatch {
 public:
  FinishingWatch(job::Job job, double until, bool has_stepped)
      : job_(std::move(job)), until_(until), has_stepped_(has_stepped) {}

  void operator()() {
    // Work that has taken less than this goes on, since starting again would take longer.
    constexpr double kQuickSeconds = 0.5;
    // Flushing the file to the disk is expected to take this fraction of the time spent so far.
    constexpr double kFlushShare = 0.3;
    const double seconds = MPI_Wtime() - started_;
    const parallel::Communicator& comm = job_.comm();
    if (comm.max(seconds) < kQuickSeconds || !job_.stop.due(comm, kFlushShare * seconds)) return;
    // A run that took no time step must finish. Otherwise a short limit on the wall time would
    // requeue the job for ever.
    if (has_stepped_ || parallel::interrupted(comm))
      throw parallel::Stopped(fmt::format(
          "evolve: stopped with a checkpoint at t = {:g}, while writing evolve.h5", until_));
    if (!std::exchange(has_warned_, true))
      job_.reporter.alert(
          "evolve.h5 cannot be written in parts, so this run goes on until it is whole");
  }

 private:
  job::Job job_;
  double until_;
  bool has_stepped_;
  bool has_warned_ = false;
  double started_ = MPI_Wtime();
};

class TimeLoop {
 public:
  TimeLoop(Dynamics& dynamics, const Schedule& schedule, const job::Job& job)
      : dynamics_(dynamics), schedule_(schedule), job_(job), history_(job.journal, schedule) {}

  FinishedLoop run() {
    resume();
    const bool has_steps = time_ < schedule_.until;
    const parallel::InterruptScope scope(parallel::InterruptScope::Patience::kUnlimited);
    dynamics_.start(time_, job_.stop.seconds_left(job_.comm()));
    snapshot_if_due();
    saved_at_ = MPI_Wtime();
    while (time_ < schedule_.until) advance();
    return {std::move(history_), steps(), FinishingWatch(job_, schedule_.until, has_steps)};
  }

 private:
  Index steps() const { return earlier_steps_ + dynamics_.steps(); }

  /// Sets the state from the newest checkpoint that can be used, or else to that at t = 0.
  void resume() {
    const std::vector<std::filesystem::path> paths = job_.journal.files(kCheckpointKind);
    dynamics_.set_initial_state();
    for (auto path = paths.rbegin(); path != paths.rend(); ++path) {
      const std::optional<Progress> found =
          read_checkpoint(*path, dynamics_.state_layout(), dynamics_.recorder().integrals(),
                          parallel::WriteEntries(dynamics_.state()).span());
      if (!found) {
        job_.reporter.alert(fmt::format("{} is damaged, and is not used", path->string()));
      } else if (found->time <= schedule_.until && history_.holds(found->time)) {
        time_ = found->time;
        earlier_steps_ = found->steps;
        intact_.push_back(*path);
        dynamics_.recorder().resume(time_, found->integrals);
        job_.reporter.note(fmt::format("resumed at t = {:g}", time_));
        return;
      } else if (found->time <= schedule_.until) {
        job_.reporter.note(fmt::format(
            "the checkpoint at t = {:g} is not used: snapshots or samples before it are missing",
            found->time));
      }
    }
    // Reading the checkpoints has overwritten the state.
    if (!paths.empty()) dynamics_.set_initial_state();
  }

  /// Goes on until the next chance to stop, and saves what is due there.
  void advance() {
    constexpr Index kMostPendingNumbers = Index{1} << 18;  // a few megabytes of samples
    const double started = MPI_Wtime();
    const double checkpoint = next_checkpoint();
    const auto snapshot = std::ranges::upper_bound(schedule_.snapshots, time_);
    time_ = dynamics_.advance(
        snapshot == schedule_.snapshots.end() ? checkpoint : std::min(checkpoint, *snapshot));
    snapshot_if_due();
    if (dynamics_.recorder().pending() > kMostPendingNumbers)
      history_.add_samples(dynamics_.recorder().collect());
    job_.reporter.progress("time stepping", time_ / schedule_.until);

    longest_advance_ = std::max(longest_advance_, MPI_Wtime() - started);
    const bool stopping =
        time_ < schedule_.until && job_.stop.due(job_.comm(), longest_advance_ + save_seconds_);
    if (stopping || time_ == checkpoint ||
        job_.comm().max(MPI_Wtime() - saved_at_) > schedule_.checkpoint_seconds)
      save();
    if (stopping)
      throw parallel::Stopped(fmt::format("evolve: stopped with a checkpoint at t = {:g} of {:g}",
                                          time_, schedule_.until));
  }

  /// The time of the next checkpoint. The end of the run has one too, so that a later run can
  /// extend it.
  double next_checkpoint() const {
    constexpr double kJustAfter = 1e-9;  // so that the checkpoint at this very time is not the next
    if (!schedule_.checkpoint_every) return schedule_.until;
    const double every = *schedule_.checkpoint_every;
    return std::min(every * (std::floor(time_ / every + kJustAfter) + 1), schedule_.until);
  }

  void snapshot_if_due() {
    if (!std::ranges::binary_search(schedule_.snapshots, time_)) return;
    history_.add_snapshot(time_,
                          [&](io::File& file) { return dynamics_.write_snapshot(file, time_); });
  }

  void save() {
    const double started = MPI_Wtime();
    history_.add_samples(dynamics_.recorder().collect());
    intact_.push_back(job_.journal.add(kCheckpointKind, [&](io::File& file) {
      write_checkpoint(file, dynamics_.state_layout(),
                       {time_, steps(), dynamics_.recorder().integrals()},
                       parallel::ReadEntries(dynamics_.state()).span());
    }));
    // Two checkpoints that are known to be intact are kept, in case the newer is damaged later.
    constexpr std::size_t kKept = 2;
    if (intact_.size() > kKept) intact_.erase(intact_.begin());
    for (const std::filesystem::path& path : job_.journal.files(kCheckpointKind)) {
      if (intact_.size() == kKept && std::ranges::count(intact_, path) == 0)
        job_.journal.remove_file(path);
    }
    saved_at_ = MPI_Wtime();
    save_seconds_ = saved_at_ - started;
  }

  Dynamics& dynamics_;
  const Schedule& schedule_;
  job::Job job_;
  History history_;
  double time_ = 0;
  Index earlier_steps_ = 0;                    // of the runs that this one resumes
  std::vector<std::filesystem::path> intact_;  // checkpoints
  // These are wall times.
  double saved_at_ = 0;
  double save_seconds_ = 0;
  double longest_advance_ = 0;
};

}  // namespace

FinishedLoop run_time_loop(Dynamics& dynamics, const Schedule& schedule, const job::Job& job) {
  return TimeLoop(dynamics, schedule, job).run();
}

void remove_other_checkpoints(const io::Journal& journal) {
  journal.remove(kCheckpointKind, journal.files(kCheckpointKind));
}

}  // namespace gyrowave::evolve
