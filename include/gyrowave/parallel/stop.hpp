// When a run must stop early: on a signal, or before a limit on the wall time.
#pragma once

#include <optional>
#include "gyrowave/core/error.hpp"
#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::parallel {

/// Thrown on every rank once the work so far is safely stored.
class Stopped : public Error {
 public:
  using Error::Error;
};

/// Installs a handler by which SIGUSR1 requests a stop; see StopRule. It also ignores SIGXFSZ, so
/// that exceeding a limit on file size fails the write and does not kill the process.
void listen_for_stop();

/// Installs handlers for SIGINT (Ctrl-C) and SIGTERM. The innermost InterruptScope decides what
/// they do. Outside any scope they end the process at once, and so does a second SIGINT. The
/// handlers print messages only if `prints` is true, which it should be on one rank.
void listen_for_interrupt(bool prints);

/// While this object exists, SIGINT and SIGTERM request a stop, as SIGUSR1 does.
class InterruptScope {
 public:
  /// How long the process waits for the work to stop by itself.
  enum class Patience {
    kBrief,      ///< if the work does not stop within two seconds, the process exits with status 3
    kUnlimited,  ///< for work that checks a StopRule, and needs time to write a checkpoint
  };

  explicit InterruptScope(Patience patience);
  ~InterruptScope();
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;

 private:
  int outer_;  // the patience of the enclosing scope, to restore
};

/// Collective: whether any rank has had SIGINT or SIGTERM.
bool interrupted(const Communicator& comm);

/// One sentence on how to stop this process at a checkpoint, which depends on its launcher.
std::string how_to_stop();

/// Tells long work when to save its state and stop: after a signal, or when the wall time that is
/// left is too short for its next piece.
class StopRule {
 public:
  /// The limit is in seconds from now.
  explicit StopRule(std::optional<double> limit = {}) : limit_(limit), start_(MPI_Wtime()) {}

  /// Collective: whether to stop now. That is so if any rank has received a signal to stop, or has
  /// too little time left for a piece of work that is expected to take `seconds`.
  bool due(const Communicator& comm, double seconds) const;
  /// Collective: the least time that any rank has left; infinite without a limit.
  double seconds_left(const Communicator& comm) const;

 private:
  std::optional<double> limit_;
  double start_;
};

}  // namespace gyrowave::parallel
