// The limits on the memory of a compute node, and of one process on it.
#pragma once

#include <filesystem>

namespace gyrowave::parallel {

/// The node's memory in bytes, or less if a Linux control group limits it, as SLURM and containers
/// do. `root` is the folder that holds proc/ and sys/; tests pass their own.
double usable_memory(const std::filesystem::path& root = "/");

/// The bytes that this process can really use under `ulimit -v` and `ulimit -d`; infinite if
/// neither is set. Those limits also count address space that libraries reserve and never touch, so
/// that is subtracted.
double process_memory_limit();

}  // namespace gyrowave::parallel
