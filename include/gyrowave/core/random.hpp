// Counter-based random numbers: a value depends on its keys alone, never on who drew before.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>

namespace gyrowave {

/// 64 bits that are fixed by the keys (chained SplitMix64 finalisers).
inline std::uint64_t hashed(std::initializer_list<std::int64_t> keys) {
  std::uint64_t state = 0;
  for (const std::int64_t key : keys) {
    state += static_cast<std::uint64_t>(key) + 0x9e3779b97f4a7c15ULL;
    state = (state ^ (state >> 30U)) * 0xbf58476d1ce4e5b9ULL;
    state = (state ^ (state >> 27U)) * 0x94d049bb133111ebULL;
    state ^= state >> 31U;
  }
  return state;
}

/// A number in [0, 1) that is fixed by the keys.
inline double hashed_uniform(std::initializer_list<std::int64_t> keys) {
  return static_cast<double>(hashed(keys) >> 11U) * 0x1.0p-53;
}

/// Sixteen hexadecimal digits that are fixed by the text.
std::string fingerprint(const std::string& text);

}  // namespace gyrowave
