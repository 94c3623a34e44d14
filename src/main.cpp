#include <unistd.h>

#include <cstdlib>
#include <iostream>

#include "gyrowave/app/commands/command_line.hpp"
#include "gyrowave/app/commands/program.hpp"
#include "gyrowave/parallel/session.hpp"
#include "gyrowave/parallel/stop.hpp"

namespace {

/// mpirun gives its ranks a pseudo-terminal even when its own output goes to a file.
bool writes_to_terminal() {
  return isatty(STDOUT_FILENO) != 0 && std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr &&
         std::getenv("PMI_RANK") == nullptr;
}

}  // namespace

int main(int argc, char** argv) {
  using namespace gyrowave;
  parallel::listen_for_stop();
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  const bool terminal = writes_to_terminal();
  try {
    const parallel::Session session(app::petsc_options_in(arguments));
    parallel::listen_for_interrupt(parallel::Communicator::world().is_root());
    return app::run_program(parallel::Communicator::world(), arguments,
                            {std::cout, std::cerr, terminal});
  } catch (const std::exception& error) {
    std::cerr << "gyrowave: error: PETSc did not start: " << error.what() << '\n';
    return app::kFailed;
  }
}
