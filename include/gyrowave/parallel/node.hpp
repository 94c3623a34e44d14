// What the node that a rank runs on allows it.
#pragma once

#include <filesystem>

namespace gyrowave::parallel {

/// The node's memory in bytes, or less if a control group limits it, as SLURM and containers do.
/// `root` holds proc/ and sys/.
double usable_memory(const std::filesystem::path& root = "/");

}  // namespace gyrowave::parallel
