// Failures that strike ranks one by one, such as a lack of memory.
#pragma once

#include <exception>

#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::parallel {

/// The words that mark a lack of memory in a message, which is all that travels between ranks.
inline constexpr const char* kOutOfMemory = "out of memory";

/// Whether an allocation failed: of this rank, of another one, or within PETSc.
bool is_out_of_memory(const std::exception& error);

/// Not collective. Ends the job with this status. Of all the ranks that call it at about the same
/// time, only one runs `report` first.
void abort_job(const Communicator& comm, int status, const std::function<void()>& report);

}  // namespace gyrowave::parallel
