// Rearranging the elements (lanes) of SIMD vectors, in a way that both GCC and Clang accept.
#pragma once

namespace gyrowave {

/// Sets out[i] to element kPlaces[i] of the concatenation of a and b. The result is not returned,
/// because the calling convention for vectors depends on the instruction set.
template <int... kPlaces, class Lanes>
[[gnu::always_inline]] inline void shuffle(const Lanes& a, const Lanes& b, Lanes& out) {
#if defined(__clang__)
  out = __builtin_shufflevector(a, b, kPlaces...);
#else
  using Places = decltype(a < b);  // a vector of integers with the same number of lanes
  out = __builtin_shuffle(a, b, Places{kPlaces...});
#endif
}

}  // namespace gyrowave
