#include "gyrowave/parallel/stop.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <ctime>
#include <fstream>
#include <limits>
#include <string_view>

namespace gyrowave::parallel {

namespace {

constexpr int kNoScope = -1;
constexpr int kBrief = static_cast<int>(InterruptScope::Patience::kBrief);
/// The wait of Patience::kBrief. It lets a quick kx or a small stage finish, and is short enough
/// for the user who has pressed Ctrl-C.
constexpr unsigned kBriefSeconds = 2;
/// `timeout` and some shells send one interrupt twice: to the process, and to its process group. A
/// second signal within this time is taken for such a duplicate.
constexpr double kDuplicateSeconds = 0.05;
constexpr int kStoppedStatus = 3;  // the exit status of a run that can be resumed

// The state of the signal handlers. They may call only async-signal-safe functions.
std::atomic<bool> stop_signalled = false;
std::atomic<double> interrupt_time = 0;  // of the first SIGINT or SIGTERM; 0 before that
std::atomic<int> present_patience = kNoScope;
std::atomic<bool> handler_prints = false;

void say_in_handler(std::string_view text) {
  if (!handler_prints) return;
  [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, text.data(), text.size());
}

/// The first interrupt within an InterruptScope requests a stop, and starts a timer. One outside
/// any scope, or a second Ctrl-C, ends the process by the signal's default action.
void on_interrupt(int signal) {
  const int saved_errno = errno;
  timespec clock{};
  clock_gettime(CLOCK_MONOTONIC, &clock);
  const double now = static_cast<double>(clock.tv_sec) + 1e-9 * static_cast<double>(clock.tv_nsec);
  double first = 0;
  if (interrupt_time.compare_exchange_strong(first, now) && present_patience != kNoScope) {
    stop_signalled = true;
    alarm(kBriefSeconds);
    // A launcher also sends SIGTERM when another rank has failed, and no checkpoint follows then.
    if (signal == SIGINT) say_in_handler("\ngyrowave: stopping; a second Ctrl-C ends it at once\n");
  } else if (first == 0 || (signal == SIGINT && now - first > kDuplicateSeconds)) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
  errno = saved_errno;
}

/// When the timer runs out: exits if the present scope is Patience::kBrief, and else waits again.
void on_end_of_patience(int /*signal*/) {
  if (interrupt_time == 0 || present_patience != kBrief) {
    alarm(kBriefSeconds);
    return;
  }
  say_in_handler(
      "gyrowave: stopped; the finished stages and kx are kept, and the same command goes on from "
      "there\n");
  _exit(kStoppedStatus);
}

void set_handler(int signal, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(signal, &action, nullptr);
}

}  // namespace

void listen_for_stop() {
  set_handler(SIGUSR1, [](int /*signal*/) { stop_signalled = true; });
  std::signal(SIGXFSZ, SIG_IGN);
}

void listen_for_interrupt(bool prints) {
  handler_prints = prints;
  set_handler(SIGALRM, on_end_of_patience);
  for (const int signal : {SIGINT, SIGTERM}) set_handler(signal, on_interrupt);
}

InterruptScope::InterruptScope(Patience patience)
    : outer_(present_patience.exchange(static_cast<int>(patience))) {}

InterruptScope::~InterruptScope() {
  // What follows, such as reporting the checkpoint, gets its own two seconds.
  if (interrupt_time != 0) alarm(kBriefSeconds);
  present_patience = outer_;
}

bool interrupted(const Communicator& comm) { return comm.max(interrupt_time) > 0; }

std::string how_to_stop() {
  if (std::getenv("PMIX_RANK") == nullptr && std::getenv("PMI_RANK") == nullptr &&
      Communicator::world().size() == 1)
    return "Ctrl-C stops it at a checkpoint, and a second one at once";
  std::string parent;
  std::ifstream(fmt::format("/proc/{}/comm", getppid())) >> parent;
  const bool is_mpirun = parent == "orterun" || parent == "prterun" ||
                         parent.starts_with("mpirun") || parent.starts_with("mpiexec");
  return fmt::format(
      "to stop at a checkpoint, {}; after Ctrl-C a launcher may kill the ranks before they have "
      "written one",
      is_mpirun ? fmt::format("use kill -USR1 {}, which mpirun passes on", getppid())
                : "send SIGUSR1 to the launcher");
}

bool StopRule::due(const Communicator& comm, double seconds) const {
  constexpr double kSafetyFactor = 1.5;  // the work may take longer than expected
  // Some time is reserved for the launch, which came before this clock started, and for the exit.
  // It is a fraction of the limit, kept within these bounds in seconds.
  constexpr double kReserveFraction = 0.1;
  constexpr double kLeastReserve = 1;
  constexpr double kMostReserve = 30;
  const bool late =
      limit_ && MPI_Wtime() - start_ + kSafetyFactor * seconds +
                        std::clamp(kReserveFraction * *limit_, kLeastReserve, kMostReserve) >
                    *limit_;
  return comm.max(late || stop_signalled ? 1 : 0) > 0;
}

double StopRule::seconds_left(const Communicator& comm) const {
  return comm.min(limit_.value_or(std::numeric_limits<double>::infinity()) -
                  (MPI_Wtime() - start_));
}

}  // namespace gyrowave::parallel
