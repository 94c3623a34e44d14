// The program's entry point, which main and the tests share.
#pragma once

#include "gyrowave/app/report/console.hpp"
#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::app {

/// kStopped means that the run stopped early, and that the same command resumes it.
enum ExitStatus : int { kDone = 0, kFailed = 1, kBadInput = 2, kStopped = 3 };

/// Collective: does what the arguments ask, and returns the exit status. An exception other than
/// Error may have struck this rank alone, so with several ranks it aborts the MPI job.
int run_program(const parallel::Communicator& comm, const std::vector<std::string>& arguments,
                const Streams& streams);

}  // namespace gyrowave::app
