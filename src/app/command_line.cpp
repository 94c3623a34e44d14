#include "gyrowave/app/command_line.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <filesystem>

#include "gyrowave/app/keys.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::app {

std::vector<std::string> petsc_options_in(const std::vector<std::string>& arguments) {
  const auto dashes = std::ranges::find(arguments, "--");
  return {dashes == arguments.end() ? dashes : dashes + 1, arguments.end()};
}

Request parse_command_line(const std::vector<std::string>& arguments) {
  Request request;
  CLI::App program(
      "Bands, lattice models, edge modes and waves of magneto-optical photonic crystals.",
      "gyrowave");
  program.set_version_flag("--version", "gyrowave " GYROWAVE_VERSION);
  program.require_subcommand(0, 1);
  CLI::App* run = program.add_subcommand("run", "Run the stages that a case has tables for");
  CLI::App* check = program.add_subcommand(
      "check", "Validate a case; print its settings and the memory it needs");
  CLI::App* keys = program.add_subcommand("keys", "Print the input reference");
  for (CLI::App* command : {run, check}) {
    command->add_option("case", request.case_path, "The case, a TOML file")->required();
    command->add_option("--set", request.overrides, "Change a key, as in strip.half_width=1000")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
  }
  run->add_option("-o,--output", request.folder, "The results folder; by default results/CASE")
      ->type_name("DIR");
  run->footer("Words after -- go to PETSc. Exit status: 0 done, 2 bad input, 1 any other failure.");
  check->add_option("--ranks", request.ranks, "The ranks to estimate the memory for")
      ->check(CLI::PositiveNumber);

  // CLI11 takes the words in reverse.
  std::vector<std::string> words(std::make_reverse_iterator(std::ranges::find(arguments, "--")),
                                 arguments.rend());
  try {
    program.parse(words);
  } catch (const CLI::Success& wish) {
    std::ostringstream text;
    program.exit(wish, text, text);
    request.text = text.str();
    return request;
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see gyrowave --help");
  }
  if (program.get_subcommands().empty())
    throw InputError("a command is missing\n" + program.help());
  if (keys->parsed()) request.text = reference_page();
  if (run->parsed()) request.command = Request::Command::kRun;
  if (check->parsed()) request.command = Request::Command::kCheck;
  if (request.folder.empty())
    request.folder = "results" / std::filesystem::path(request.case_path).stem();
  return request;
}

}  // namespace gyrowave::app
