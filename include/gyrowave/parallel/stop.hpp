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

/// From now on SIGUSR1 asks for a stop, and a file-size limit makes a write fail, not the process.
void listen_for_stop();

/// From now on SIGINT (Ctrl-C) and SIGTERM act as the innermost InterruptScope says. Outside any
/// scope they end the process, and so does a second SIGINT. Only a rank that `speaks` prints.
void listen_for_interrupt(bool speaks);

/// While it lives, SIGINT and SIGTERM ask for a stop as SIGUSR1 does.
class InterruptScope {
 public:
  enum class Patience {
    kBrief,      ///< if the work does not stop within two seconds, the process exits with status 3
    kUnlimited,  ///< for work that would be lost without a checkpoint, and that asks a StopRule
  };

  explicit InterruptScope(Patience patience);
  ~InterruptScope();
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;

 private:
  int outer_;
};

/// Collective: whether any rank has had SIGINT or SIGTERM.
bool interrupted(const Communicator& comm);

/// One sentence on how to stop this process at a checkpoint, which depends on its launcher.
std::string how_to_stop();

class StopRule {
 public:
  /// The limit is in seconds from now.
  explicit StopRule(std::optional<double> limit = {}) : limit_(limit), start_(MPI_Wtime()) {}

  /// Collective: whether any rank has had the signal, or lacks the time for work that is expected
  /// to take `seconds`.
  bool due(const Communicator& comm, double seconds) const;
  /// Collective: the least time that any rank has left; infinite without a limit.
  double seconds_left(const Communicator& comm) const;

 private:
  std::optional<double> limit_;
  double start_;
};

}  // namespace gyrowave::parallel
