// Rearranging the lanes of the compilers' vector types.
#pragma once

namespace gyrowave {

/// Lane i of `out` becomes lane kPlaces[i] of a and b laid end to end. It is passed by reference,
/// since a vector that is returned by value depends on the instruction set.
template <int... kPlaces, class Lanes>
[[gnu::always_inline]] inline void shuffle(const Lanes& a, const Lanes& b, Lanes& out) {
#if defined(__clang__)
  out = __builtin_shufflevector(a, b, kPlaces...);
#else
  using Places = decltype(a < b);  // as many integers
  out = __builtin_shuffle(a, b, Places{kPlaces...});
#endif
}

}  // namespace gyrowave
