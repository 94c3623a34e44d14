#include "gyrowave/evolve/grid/cache.hpp"

#include <unistd.h>

#include <fstream>

namespace gyrowave::evolve {

Index level2_cache_bytes() {
  constexpr Index kUsual = Index{1} << 20;
  constexpr Index kKibibyte = 1024;
#if defined(_SC_LEVEL2_CACHE_SIZE)
  if (const Index bytes = sysconf(_SC_LEVEL2_CACHE_SIZE); bytes > 0) return bytes;
#endif
  // On ARM only the kernel knows. Its entries 0 and 1 are the first-level caches.
  std::ifstream file("/sys/devices/system/cpu/cpu0/cache/index2/size");
  Index size = 0;
  char unit = 0;
  return file >> size >> unit && unit == 'K' && size > 0 ? size * kKibibyte : kUsual;
}

}  // namespace gyrowave::evolve
