// The command `check`: what a run would refuse, and what it would need.
#pragma once

#include "gyrowave/app/case/case.hpp"
#include "gyrowave/app/commands/command_line.hpp"
#include "gyrowave/app/report/console.hpp"

namespace gyrowave::app {

/// Collective. It writes no file, and all that it prints to the standard output is valid TOML. It
/// takes the model from the results folder, or builds it if asked to, or if the case is in doubt.
void check_case(const parallel::Communicator& comm, const Request& request, const Case& input,
                Console& console);

}  // namespace gyrowave::app
