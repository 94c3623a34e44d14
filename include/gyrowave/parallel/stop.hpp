// When a run must stop early: on SIGUSR1, or before a limit on the wall time.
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

class StopRule {
 public:
  /// The limit is in seconds from now.
  explicit StopRule(std::optional<double> limit = {}) : limit_(limit), start_(MPI_Wtime()) {}

  /// Collective: whether any rank has had the signal, or lacks the time for work that is expected
  /// to take `seconds`.
  bool due(const Communicator& comm, double seconds) const;

 private:
  std::optional<double> limit_;
  double start_;
};

}  // namespace gyrowave::parallel
