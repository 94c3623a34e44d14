// Counter-based random numbers. Each is a hash of a few integer keys, such as a seed and a site.
// There is no generator state, so the numbers do not depend on the order of the calls or on the
// number of ranks.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>

namespace gyrowave {

/// 64 pseudo-random bits. Each key in turn is mixed in by one step of the generator SplitMix64,
/// whose constants these are.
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

/// A uniformly distributed number in [0, 1), from the top 53 bits of `hashed`.
inline double hashed_uniform(std::initializer_list<std::int64_t> keys) {
  return static_cast<double>(hashed(keys) >> 11U) * 0x1.0p-53;
}

/// A hash of the text, as sixteen hexadecimal digits.
std::string fingerprint(const std::string& text);

}  // namespace gyrowave
