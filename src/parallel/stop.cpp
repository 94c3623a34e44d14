#include "gyrowave/parallel/stop.hpp"

#include <csignal>

namespace gyrowave::parallel {

namespace {

volatile std::sig_atomic_t stop_signalled = 0;

}  // namespace

void listen_for_stop() {
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { stop_signalled = 1; };
  action.sa_flags = SA_RESTART;
  sigaction(SIGUSR1, &action, nullptr);
  std::signal(SIGXFSZ, SIG_IGN);
}

bool StopRule::due(const Communicator& comm, double seconds) const {
  // The reserve covers the launch, which the clock did not see, and the exit.
  const bool late =
      limit_ && MPI_Wtime() - start_ + 1.5 * seconds + std::min(0.1 * *limit_, 30.0) > *limit_;
  return comm.max(late || stop_signalled != 0 ? 1 : 0) > 0;
}

}  // namespace gyrowave::parallel
