// Runs the stages of a case in turn, and reuses those that are finished.
#pragma once

#include "gyrowave/app/case/case.hpp"
#include "gyrowave/app/report/console.hpp"
#include "gyrowave/parallel/stop.hpp"

namespace gyrowave::app {

/// The settings of a run that come from the command line, not from the case.
struct RunOptions {
  std::filesystem::path folder;  ///< for the results
  std::vector<std::string> petsc_options;
  parallel::StopRule stop;
};

/// Collective. Returns what it wrote to summary.json.
Json run_case(const parallel::Communicator& comm, const Case& input, const RunOptions& options,
              Console& console);

}  // namespace gyrowave::app
