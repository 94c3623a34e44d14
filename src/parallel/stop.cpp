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
/// Long enough for a quick kx or a small stage to end by itself, and short enough to wait for.
constexpr unsigned kBriefSeconds = 2;
/// `timeout` and some shells send one interrupt twice: to the process, and to its group.
constexpr double kEchoSeconds = 0.05;
constexpr int kStoppedStatus = 3;

// The handlers share these, and call only what is safe in a handler.
std::atomic<bool> stop_signalled = false;
std::atomic<double> interrupt_time = 0;  // 0 until the first one
std::atomic<int> present_patience = kNoScope;
std::atomic<bool> handler_speaks = false;

void say_in_handler(std::string_view text) {
  if (!handler_speaks) return;
  [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, text.data(), text.size());
}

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
  } else if (first == 0 || (signal == SIGINT && now - first > kEchoSeconds)) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
  errno = saved_errno;
}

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

void listen_for_interrupt(bool speaks) {
  handler_speaks = speaks;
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
  // The reserve covers the launch, which the clock did not see, and the exit.
  const bool late =
      limit_ &&
      MPI_Wtime() - start_ + 1.5 * seconds + std::clamp(0.1 * *limit_, 1.0, 30.0) > *limit_;
  return comm.max(late || stop_signalled ? 1 : 0) > 0;
}

double StopRule::seconds_left(const Communicator& comm) const {
  return comm.min(limit_.value_or(std::numeric_limits<double>::infinity()) -
                  (MPI_Wtime() - start_));
}

}  // namespace gyrowave::parallel
