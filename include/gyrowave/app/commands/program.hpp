// The program's entry point, which main and the tests share.
#pragma once

#include "gyrowave/app/report/console.hpp"
#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::app {

enum ExitStatus : int { kDone = 0, kFailed = 1, kBadInput = 2, kStopped = 3 };

/// Collective: does what the arguments ask, and returns the exit status. A failure that the other
/// ranks cannot know of aborts the job.
int run_program(const parallel::Communicator& comm, const std::vector<std::string>& arguments,
                const Streams& streams);

}  // namespace gyrowave::app
