// What a long stage needs apart from its physics: where to save its work, where to report, and when
// to stop.
#pragma once

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/io/journal.hpp"
#include "gyrowave/parallel/stop.hpp"

namespace gyrowave::job {

/// A stage that is given a job saves its work as it goes, and resumes from what an earlier run of
/// the same job has saved.
struct Job {
  io::Journal journal;  ///< where the work is saved, and the ranks that do it
  Reporter& reporter;
  /// When this rule says that a stop is due, the stage saves its work and throws parallel::Stopped.
  parallel::StopRule stop = parallel::StopRule();

  const parallel::Communicator& comm() const { return journal.comm(); }
};

}  // namespace gyrowave::job
