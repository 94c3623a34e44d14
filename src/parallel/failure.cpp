#include "gyrowave/parallel/failure.hpp"

#include <chrono>
#include <new>
#include <string_view>
#include <thread>

namespace gyrowave::parallel {
namespace {

/// The MPI tags 0 and 1 are in use; see kDeliveryTag in communicator.cpp.
constexpr int kFailureTag = 2;

/// Listens for this many seconds for messages that announce a rank's failure. Returns the lowest
/// rank that sent one, or the number of ranks if none did.
int lowest_failed_rank(const Communicator& comm, double seconds) {
  int lowest = comm.size();
  for (const double end = MPI_Wtime() + seconds; MPI_Wtime() < end;) {
    int arrived = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, kFailureTag, comm.raw(), &arrived, &status);
    if (arrived == 0) continue;
    MPI_Recv(nullptr, 0, MPI_BYTE, status.MPI_SOURCE, kFailureTag, comm.raw(), MPI_STATUS_IGNORE);
    lowest = std::min(lowest, status.MPI_SOURCE);
  }
  return lowest;
}

/// Elects one of the failed ranks to print the error, without a collective call. A rank that finds
/// no announcement waiting sends its own to all ranks, and the lowest rank to do so is elected.
bool is_chosen_to_report(const Communicator& comm) {
  constexpr double kSecondsToLook = 0.01;     // only to receive messages that have already arrived
  constexpr double kSecondsForNotices = 0.5;  // ample for a message to cross any network
  if (lowest_failed_rank(comm, kSecondsToLook) < comm.size()) return false;
  std::vector<MPI_Request> requests(comm.size());
  for (int rank = 0; rank < comm.size(); ++rank)
    MPI_Isend(nullptr, 0, MPI_BYTE, rank, kFailureTag, comm.raw(), &requests[rank]);
  return lowest_failed_rank(comm, kSecondsForNotices) >= comm.rank();
}

}  // namespace

bool is_out_of_memory(const std::exception& error) {
  return dynamic_cast<const std::bad_alloc*>(&error) != nullptr ||
         std::string_view(error.what()).find(kOutOfMemory) != std::string_view::npos;
}

void abort_job(const Communicator& comm, int status, const std::function<void()>& report) {
  constexpr std::chrono::seconds kTimeForTheReport{10};  // a safe margin
  if (is_chosen_to_report(comm)) {
    report();
  } else {
    std::this_thread::sleep_for(kTimeForTheReport);  // the chosen rank's abort ends this one
  }
  MPI_Abort(comm.raw(), status);
}

}  // namespace gyrowave::parallel
