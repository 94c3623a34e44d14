#include "gyrowave/parallel/node.hpp"

#include <sys/resource.h>
#include <unistd.h>
#include <algorithm>
#include <fstream>
#include <limits>
#include <string>

namespace gyrowave::parallel {

double usable_memory(const std::filesystem::path& root) {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
  // Each line names a control group: "0::GROUP" in cgroup version 2, and "N:memory:GROUP" in
  // version 1. The limits of all its parent groups apply too.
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

double process_memory_limit() {
  // OpenBLAS maps a work buffer of 128 MiB at its first call, and hangs if it cannot.
  constexpr double kBlasBuffer = 135e6;
  double mapped = 0;  // /proc/self/statm gives these in pages
  double resident = 0;
  double data = 0;
  double ignored = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident >> ignored >> ignored >> ignored >> data;
  double bytes = std::numeric_limits<double>::infinity();
  for (const auto& [resource, counted] : {std::pair{RLIMIT_AS, mapped}, {RLIMIT_DATA, data}}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) continue;
    const double untouched = (counted - resident) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
    bytes = std::min(bytes, static_cast<double>(limit.rlim_cur) - untouched - kBlasBuffer);
  }
  return std::max(bytes, 0.0);
}

}  // namespace gyrowave::parallel
