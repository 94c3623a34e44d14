// Parsing the command line.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace gyrowave::app {

/// What the command line asks for.
struct Request {
  enum class Command { kRun, kCheck, kInit, kPrint };

  Command command = Command::kPrint;
  std::string text;  ///< what kPrint prints: help, the version or the input reference
  std::string case_path;
  std::string example;                 ///< what kInit writes
  std::string folder;                  ///< of the option -o
  std::vector<std::string> overrides;  ///< the KEY=VALUE of each --set
  std::vector<std::string> petsc_options;
  std::optional<double> walltime;  ///< in seconds
  int ranks = 1;                   ///< for check's estimates of memory and time
  bool build_model = false;        ///< --model: check builds the model even if it need not
};

/// The arguments after "--", which are passed on to PETSc.
std::vector<std::string> petsc_options_in(const std::vector<std::string>& arguments);

/// `arguments` does not include the program's name. Throws InputError if they are not valid.
Request parse_command_line(const std::vector<std::string>& arguments);

}  // namespace gyrowave::app
