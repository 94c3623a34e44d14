#include "gyrowave/core/random.hpp"

#include <fmt/format.h>

namespace gyrowave {

std::string fingerprint(const std::string& text) {
  std::uint64_t state = 0;
  for (const char c : text)
    state = hashed({static_cast<std::int64_t>(state), static_cast<unsigned char>(c)});
  return fmt::format("{:016x}", state);
}

}  // namespace gyrowave
