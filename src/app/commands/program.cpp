#include "gyrowave/app/commands/program.hpp"

#include <fmt/format.h>

#include "gyrowave/app/case/load.hpp"
#include "gyrowave/app/commands/check.hpp"
#include "gyrowave/app/commands/command_line.hpp"
#include "gyrowave/app/commands/examples.hpp"
#include "gyrowave/app/estimates/memory.hpp"
#include "gyrowave/app/pipeline/pipeline.hpp"
#include "gyrowave/app/report/report.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/parallel/failure.hpp"

namespace gyrowave::app {
namespace {

/// The text, quoted if necessary, so that the user can paste it into a shell as one argument.
std::string shell_word(const std::string& text) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '/' || c == '.' || c == '_' || c == '-';
  };
  if (std::ranges::all_of(text, is_plain)) return text;
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? "'\\''" : std::string(1, c);
  return word + "'";
}

void run_init(const parallel::Communicator& comm, const Request& request, Console& console) {
  comm.on_root([&] {
    const auto paths = write_example(request.example, request.folder);
    for (const std::filesystem::path& path : paths) console.say("wrote " + path.string());
    console.say("Run it with: mpirun -n 2 gyrowave run " + shell_word(paths.front()));
  });
}

void check_or_run(const parallel::Communicator& comm, const Request& request, const Case& input,
                  const parallel::StopRule& stop, Console& console) {
  if (request.command == Request::Command::kCheck) return check_case(comm, request, input, console);
  require_memory(comm, input);
  console.say(closing_report(
      run_case(comm, input, {request.folder, request.petsc_options, stop}, console)));
  console.say(fmt::format("The results are in {}; draw them with: gyrowave-plot {}", request.folder,
                          shell_word(request.folder)));
}

void run_command(const parallel::Communicator& comm, const Request& request, Console& console) {
  if (request.command == Request::Command::kPrint)
    return console.say(request.text.substr(0, request.text.find_last_not_of('\n') + 1));
  if (request.command == Request::Command::kInit) return run_init(comm, request, console);
  const parallel::StopRule stop(request.walltime);
  const RawCase raw = read_case(comm, request, console);
  try {
    check_or_run(comm, request, load_case(comm, raw, request.case_path, console), stop, console);
  } catch (const InputError& error) {
    throw InputError(with_origin(error.what(), raw));
  }
}

}  // namespace

int run_program(const parallel::Communicator& comm, const std::vector<std::string>& arguments,
                const Streams& streams) {
  Console console(streams, comm.is_root());
  try {
    run_command(comm, parse_command_line(arguments), console);
    return kDone;
  } catch (const parallel::Stopped& stop) {
    console.say(fmt::format("{}; the same command goes on from there", stop.what()));
    return kStopped;
  } catch (const InputError& error) {
    console.error(error.what());
    return kBadInput;
  } catch (const Error& error) {
    console.error(error.what());
  } catch (const std::exception& error) {
    const std::string text = dynamic_cast<const std::bad_alloc*>(&error) != nullptr
                                 ? "out of memory, outside any stage; see ulimit -v"
                                 : error.what();
    if (comm.size() > 1) {
      parallel::abort_job(comm, kFailed, [&] {
        Console(streams, true).error(fmt::format("on rank {}: {}", comm.rank(), text));
      });
    }
    console.error(text);
  }
  return kFailed;
}

}  // namespace gyrowave::app
