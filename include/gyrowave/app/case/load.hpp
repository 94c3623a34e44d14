// From the command line to a checked case.
#pragma once

#include <filesystem>
#include "gyrowave/app/case/case.hpp"
#include "gyrowave/app/commands/command_line.hpp"
#include "gyrowave/app/language/case_file.hpp"

namespace gyrowave::app {

/// Collective. The root reads the files, so that every rank judges the same text.
RawCase read_case(const parallel::Communicator& comm, const Request& request, Reporter& reporter);

/// Collective: resolves and validates it, with the files that it names.
Case load_case(const parallel::Communicator& comm, const RawCase& raw,
               const std::filesystem::path& case_path, Reporter& reporter);

}  // namespace gyrowave::app
