// What the node that a rank runs on allows it.
#pragma once

#include <filesystem>

namespace gyrowave::parallel {

/// The node's memory in bytes, or less if a control group limits it, as SLURM and containers do.
/// `root` holds proc/ and sys/.
double usable_memory(const std::filesystem::path& root = "/");

/// The bytes that this process may keep in memory under `ulimit -v` and `ulimit -d`. Those also
/// count what the libraries map and never touch. It is infinite without such a limit.
double process_memory_limit();

}  // namespace gyrowave::parallel
