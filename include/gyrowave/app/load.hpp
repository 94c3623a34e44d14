// From the command line to a checked case.
#pragma once

#include "gyrowave/app/case.hpp"
#include "gyrowave/app/command_line.hpp"

namespace gyrowave::app {

/// Collective. The root reads the files, so that every rank judges the same text.
Case load_case(const parallel::Communicator& comm, const Request& request, Reporter& reporter);

}  // namespace gyrowave::app
