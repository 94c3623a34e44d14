// Failures that occur on some ranks without the others knowing, such as running out of memory.
#pragma once

#include <exception>

#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::parallel {

/// Only the message of an exception is passed between ranks, not its type. So a failed allocation
/// is recognised by these words in the message.
inline constexpr const char* kOutOfMemory = "out of memory";

/// Whether the exception reports a failed allocation: on this rank, on another, or within PETSc.
bool is_out_of_memory(const std::exception& error);

/// Not collective: aborts all ranks with this exit status, after calling `report`. If several ranks
/// call it at about the same time, only one of them reports.
void abort_job(const Communicator& comm, int status, const std::function<void()>& report);

}  // namespace gyrowave::parallel
