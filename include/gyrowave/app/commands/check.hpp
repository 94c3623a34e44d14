// The command `check`: it validates a case without running it, and estimates the memory, disk space
// and time that a run needs.
#pragma once

#include "gyrowave/app/case/case.hpp"
#include "gyrowave/app/commands/command_line.hpp"
#include "gyrowave/app/report/console.hpp"

namespace gyrowave::app {

/// Collective. It writes no file, and what it prints to the standard output is valid TOML. Some
/// checks need the lattice model. That is read from the results folder if it is there. Otherwise it
/// is built only if --model asks for it, or if needs_model_to_judge says so.
void check_case(const parallel::Communicator& comm, const Request& request, const Case& input,
                Console& console);

}  // namespace gyrowave::app
