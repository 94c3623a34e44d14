#include "gyrowave/parallel/node.hpp"

#include <unistd.h>
#include <algorithm>
#include <fstream>
#include <string>

namespace gyrowave::parallel {

double usable_memory(const std::filesystem::path& root) {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
  // A line is "0::GROUP" in version 2, and "N:memory:GROUP" in version 1. Every group above counts.
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::");
    const std::size_t start = line.find(":/");
    if (start == std::string::npos || (!unified && line.find(":memory:") == std::string::npos))
      continue;
    std::filesystem::path folder = root / (unified ? "sys/fs/cgroup" : "sys/fs/cgroup/memory");
    for (const auto& part : "." / std::filesystem::path(line.substr(start + 2))) {
      folder /= part;
      double limit = 0;
      if (std::ifstream(folder / (unified ? "memory.max" : "memory.limit_in_bytes")) >> limit)
        bytes = std::min(bytes, limit);
    }
  }
  return bytes;
}

}  // namespace gyrowave::parallel
