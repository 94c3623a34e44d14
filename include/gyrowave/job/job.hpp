// What a long stage runs with, apart from its physics.
#pragma once

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/io/journal.hpp"
#include "gyrowave/parallel/stop.hpp"

namespace gyrowave::job {

/// A stage that is given a job saves its work as it goes, and goes on from what an earlier run of
/// the same job has saved.
struct Job {
  io::Journal journal;  ///< where the work is saved, and the ranks that do it
  Reporter& reporter;
  /// When it says so, the stage saves its work and throws parallel::Stopped.
  parallel::StopRule stop = parallel::StopRule();

  const parallel::Communicator& comm() const { return journal.comm(); }
};

}  // namespace gyrowave::job
