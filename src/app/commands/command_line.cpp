#include "gyrowave/app/commands/command_line.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <filesystem>

#include "gyrowave/app/commands/examples.hpp"
#include "gyrowave/app/commands/version.hpp"
#include "gyrowave/app/schema/reference.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::app {

namespace {

/// Converts a time to seconds. It is a number of seconds; a number followed by s, m, min, h or d;
/// or in one of SLURM's forms MM:SS, HH:MM:SS, D-HH, D-HH:MM and D-HH:MM:SS.
double parse_walltime(const std::string& text) {
  // A form is the text without its numbers. It maps to the unit of each number, in seconds.
  const std::map<std::string, std::vector<double>> forms{{"", {1}},
                                                         {"s", {1}},
                                                         {"m", {60}},
                                                         {"min", {60}},
                                                         {"h", {3600}},
                                                         {"d", {86400}},
                                                         {":", {60, 1}},
                                                         {"::", {3600, 60, 1}},
                                                         {"-", {86400, 3600}},
                                                         {"-:", {86400, 3600, 60}},
                                                         {"-::", {86400, 3600, 60, 1}}};
  std::string form;
  std::string digits = text;
  for (char& c : digits) {
    if (c != '.' && (c < '0' || c > '9')) form += std::exchange(c, ' ');
  }
  std::istringstream numbers(digits);
  double seconds = 0;
  for (const double unit : forms.contains(form) ? forms.at(form) : std::vector<double>()) {
    double number = 0;
    numbers >> number;
    seconds += unit * number;
  }
  if (std::string rest; !numbers || numbers >> rest || seconds <= 0) {
    throw InputError("--walltime " + text,
                     "expected seconds, or a time such as 90m, 1.5h, 02:30:00 or 1-12:00:00");
  }
  return seconds;
}

/// The arguments that `run` and `check` share. Here and below, parsing stores them in `request`.
void add_case_options(CLI::App* command, Request& request) {
  command->add_option("case", request.case_path, "The case, a TOML file")->required();
  command->add_option("--set", request.overrides, "Change a key, as in strip.half_width=1000")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
}

CLI::App* add_init_command(CLI::App& program, Request& request) {
  CLI::App* init = program.add_subcommand("init", "Write an example case; with no name, list them");
  init->add_option("name", request.example, "The example, such as paper");
  init->add_option("-o,--output", request.folder,
                   "The folder to write to; by default the current one")
      ->type_name("DIR");
  return init;
}

CLI::App* add_run_command(CLI::App& program, Request& request) {
  CLI::App* run = program.add_subcommand("run", "Run the stages that a case has tables for");
  add_case_options(run, request);
  run->add_option("-o,--output", request.folder, "The results folder; by default results/CASE")
      ->type_name("DIR");
  run->add_option_function<std::string>(
         "--walltime", [&](const std::string& text) { request.walltime = parse_walltime(text); },
         "Stop with a checkpoint before this much time has passed: seconds, 90m, 1.5h or 02:30:00")
      ->type_name("TIME");
  run->footer(
      "Words after -- go to PETSc. Ctrl-C, SIGTERM and SIGUSR1 ask for a checkpoint and a "
      "stop;\nunder mpirun, use SIGUSR1.\nExit status: 0 done, "
      "2 bad input, 3 stopped early with a checkpoint, 1 any other failure.");
  return run;
}

CLI::App* add_check_command(CLI::App& program, Request& request) {
  CLI::App* check = program.add_subcommand(
      "check", "Validate a case; print its settings, and the memory, disk space and time it needs");
  add_case_options(check, request);
  check->add_option("--ranks", request.ranks, "The ranks to estimate the memory and time for")
      ->check(CLI::PositiveNumber);
  check
      ->add_option("-o,--output", request.folder,
                   "The results folder, whose model is used if it has one; by default results/CASE")
      ->type_name("DIR");
  check->add_flag("--model", request.build_model,
                  "Build the model, however long it takes, and check the case against it");
  return check;
}

}  // namespace

std::vector<std::string> petsc_options_in(const std::vector<std::string>& arguments) {
  const auto dashes = std::ranges::find(arguments, "--");
  return {dashes == arguments.end() ? dashes : dashes + 1, arguments.end()};
}

Request parse_command_line(const std::vector<std::string>& arguments) {
  Request request;
  request.petsc_options = petsc_options_in(arguments);
  CLI::App program(
      "Bands, lattice models, edge modes and waves of magneto-optical photonic crystals.",
      "gyrowave");
  program.set_version_flag("--version", version_text());
  program.require_subcommand(0, 1)->ignore_case();
  const CLI::App* init = add_init_command(program, request);
  const CLI::App* run = add_run_command(program, request);
  const CLI::App* check = add_check_command(program, request);
  const CLI::App* keys = program.add_subcommand("keys", "Print the input reference");

  // CLI11 takes the words in reverse.
  std::vector<std::string> words(std::make_reverse_iterator(std::ranges::find(arguments, "--")),
                                 arguments.rend());
  try {
    program.parse(words);
  } catch (const CLI::Success& help_or_version) {
    std::ostringstream text;
    program.exit(help_or_version, text, text);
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
  if (init->parsed() && request.example.empty()) request.text = list_examples();
  if (!request.example.empty()) request.command = Request::Command::kInit;
  if ((run->parsed() || check->parsed()) && request.folder.empty())
    request.folder = "results" / std::filesystem::path(request.case_path).stem();
  return request;
}

}  // namespace gyrowave::app
