// From the command line to a checked case.
#pragma once

#include <filesystem>
#include "gyrowave/app/case/case.hpp"
#include "gyrowave/app/commands/command_line.hpp"
#include "gyrowave/app/language/case_file.hpp"

namespace gyrowave::app {

/// Collective: reads the case file, and applies --set. Only the root reads the file, so that all
/// ranks are sure to get the same text.
RawCase read_case(const parallel::Communicator& comm, const Request& request, Reporter& reporter);

/// Collective: fills in the defaults, reads any imported model or file of rods, and validates the
/// case. Throws InputError if it cannot run.
Case load_case(const parallel::Communicator& comm, const RawCase& raw,
               const std::filesystem::path& case_path, Reporter& reporter);

}  // namespace gyrowave::app
