// The inner loops of band products and band elimination, with each complex number in one register.
#pragma once

#include "gyrowave/core/shuffle.hpp"
#include "gyrowave/core/types.hpp"

namespace gyrowave::banded {

/// The real and the imaginary part of a number, in one SIMD register. Each step of a substitution
/// reads what the step before it wrote. The processor can pass that value on without waiting for
/// the cache (store forwarding) only if the write and the read move the same sixteen bytes.
using Pair [[gnu::vector_size(16), gnu::aligned(8), gnu::may_alias]] = double;

inline const Pair& as_pair(const Complex& z) { return reinterpret_cast<const Pair&>(z); }
inline Pair& as_pair(Complex& z) { return reinterpret_cast<Pair&>(z); }

/// (Im z, Re z).
inline Pair swapped_parts(Pair z) {
  // A template would drop Pair's alignment, so `shuffle` gets a copy with the natural one.
  using AlignedPair [[gnu::vector_size(16)]] = double;
  const AlignedPair parts = z;
  AlignedPair swapped;
  shuffle<1, 0>(parts, parts, swapped);
  return swapped;
}

inline Pair times_i(Pair z) { return Pair{-1, 1} * swapped_parts(z); }

/// y −= factor x, over `count` entries.
inline void subtract_multiple(Complex* y, Complex factor, const Complex* x, Index count) {
  const Pair imaginary{-factor.imag(), factor.imag()};
  for (Index j = 0; j < count; ++j)
    as_pair(y[j]) -= factor.real() * as_pair(x[j]) + imaginary * swapped_parts(as_pair(x[j]));
}

/// Σ x y over `count` entries that lie `Step` apart. Summing (Re x) y and (Im x) y separately takes
/// half the time of complex products.
template <int Step = 1>
inline Pair sum_of_products(const Complex* x, const Complex* y, Index count) {
  Pair real{};
  Pair imaginary{};
  for (Index j = 0; j < count; ++j, x += Step, y += Step) {
    real += x->real() * as_pair(*y);
    imaginary += x->imag() * as_pair(*y);
  }
  return real + times_i(imaginary);
}

}  // namespace gyrowave::banded
