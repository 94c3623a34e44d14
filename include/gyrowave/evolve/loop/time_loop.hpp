// The time loop of any solver: snapshots, samples, checkpoints, stopping and resuming.
#pragma once

#include "gyrowave/evolve/loop/dynamics.hpp"
#include "gyrowave/evolve/storage/history.hpp"
#include "gyrowave/job/job.hpp"

namespace gyrowave::evolve {

struct FinishedLoop {
  History history;
  Index steps = 0;  ///< of this run and of those that it resumed
  /// Collective: call it regularly during the work that follows, such as writing the result. It
  /// throws parallel::Stopped if the job must stop.
  std::function<void()> stop_if_due;
};

/// Collective: takes the dynamics to the end of the schedule, from the newest checkpoint in the
/// job's journal or else from t = 0. Throws parallel::Stopped, after a checkpoint, if the job must
/// stop.
FinishedLoop run_time_loop(Dynamics& dynamics, const Schedule& schedule, const job::Job& job);

/// Collective: removes the checkpoints of runs with other settings.
void remove_other_checkpoints(const io::Journal& journal);

}  // namespace gyrowave::evolve
