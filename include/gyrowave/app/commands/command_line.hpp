// The words of the command line, as a request.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace gyrowave::app {

struct Request {
  enum class Command { kRun, kCheck, kInit, kPrint };

  Command command = Command::kPrint;
  std::string text;  ///< what kPrint prints: help, the version or the input reference
  std::string case_path;
  std::string example;  ///< what kInit writes
  std::string folder;
  std::vector<std::string> overrides;
  std::vector<std::string> petsc_options;
  std::optional<double> walltime;  ///< in seconds
  int ranks = 1;                   ///< for check's memory estimate
  bool build_model = false;        ///< whether check builds the model even if it has no doubt
};

/// The words after "--", which are PETSc's.
std::vector<std::string> petsc_options_in(const std::vector<std::string>& arguments);

/// `arguments` lacks the program's name. Throws InputError on a misuse.
Request parse_command_line(const std::vector<std::string>& arguments);

}  // namespace gyrowave::app
