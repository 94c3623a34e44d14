#include "gyrowave/evolve/lattice/stencil.hpp"

#include <span>

#include "gyrowave/core/shuffle.hpp"

namespace gyrowave::evolve {
namespace {

using Term = Stencil::Term;

/// A register of W doubles: W/2 complex numbers.
template <int W>
struct Register {
  using Type [[gnu::vector_size(8 * W)]] = double;
};

template <int W>
using Lanes = typename Register<W>::Type;

/// A register's contents at an address that need not be aligned. It is a packed struct because
/// Clang would ignore an `aligned` attribute on the vector type itself.
template <int W>
struct [[gnu::packed, gnu::may_alias]] Unaligned {
  Lanes<W> value;
};

struct Row {
  std::span<const std::vector<Term>> terms;
  const double* in;
  Index length;  // in doubles
};

/// The W doubles that start `at` doubles after `line`.
template <int W>
[[gnu::always_inline]] inline Unaligned<W>& lane(const Complex* line, Index at) {
  return *reinterpret_cast<Unaligned<W>*>(
      const_cast<double*>(reinterpret_cast<const double*>(line)) + at);
}

// The two things that can be done with the stencil's result z for an orbital: store it, or use it
// in a step of the recurrence.

struct Store {
  Complex* out;
  Index pitch;

  template <int W>
  [[gnu::always_inline]] void finish(Index orbital, Index at, const Lanes<W>& z) const {
    lane<W>(out + orbital * pitch, at).value = z;
  }
};

struct Recur : RecurrenceRow {
  template <int W>
  [[gnu::always_inline]] void finish(Index orbital, Index at, const Lanes<W>& z) const {
    using V = Lanes<W>;
    const Index here = 2 * orbital * pitch + at;
    const Index there = 2 * orbital * sum_pitch + at;
    const V amplitude = lane<W>(a, here).value;
    const V velocity = lane<W>(v, here).value;
    V a_rate = velocity;
    V v_rate = z;
    if (stiffness != nullptr) v_rate *= lane<W>(stiffness, there).value;
    if (column_damping != nullptr) {
      const V of_column = lane<W>(column_damping, at).value;
      const V of_row = V{} + row_damping;
      a_rate += shift * amplitude;
      v_rate += (shift - (of_column > of_row ? of_column : of_row)) * velocity;
    }
    lane<W>(old_a, here).value += factor * a_rate;
    lane<W>(old_v, here).value += factor * v_rate;
    lane<W>(sum_a, there).value += coefficient * amplitude;
    lane<W>(sum_v, there).value += coefficient * velocity;
  }
};

/// z ← re + i im, for each complex number in the registers.
template <int W>
[[gnu::always_inline]] inline void combine(const Lanes<W>& re, const Lanes<W>& im, Lanes<W>& z) {
  using V = Lanes<W>;
  V swapped;
  if constexpr (W == 2) {
    shuffle<1, 0>(im, im, swapped);
    z = re + V{-1, 1} * swapped;
  } else if constexpr (W == 4) {
    shuffle<1, 0, 3, 2>(im, im, swapped);
    z = re + V{-1, 1, -1, 1} * swapped;
  } else {
    shuffle<1, 0, 3, 2, 5, 4, 7, 6>(im, im, swapped);
    z = re + V{-1, 1, -1, 1, -1, 1, -1, 1} * swapped;
  }
}

/// Applies the stencil to U registers of cells, for every orbital. The real and the imaginary parts
/// of the hoppings are summed separately, so a term costs one load and two fused multiply-adds,
/// with no shuffle.
template <int W, int U, class End>
[[gnu::always_inline]] inline void block(const Row& row, const End& end, Index at) {
  using V = Lanes<W>;
  Index orbital = 0;
  for (const std::vector<Term>& terms : row.terms) {
    V re[U] = {};
    V im[U] = {};
    for (const Term& term : terms) {
      const auto* x = reinterpret_cast<const Unaligned<W>*>(row.in + at + term.offset);
#pragma GCC unroll 16
      for (int u = 0; u < U; ++u) {
        const V value = x[u].value;
        re[u] += term.real * value;
        im[u] += term.imaginary * value;
      }
    }
#pragma GCC unroll 16
    for (int u = 0; u < U; ++u) {
      V z;
      combine<W>(re[u], im[u], z);
      end.template finish<W>(orbital, at + Index{u} * W, z);
    }
    ++orbital;
  }
}

/// Covers the row with blocks of U registers, and the remainder with ever smaller blocks.
template <int W, int U, class End>
[[gnu::always_inline]] inline void sweep(const Row& row, const End& end, Index at) {
  for (constexpr Index kStep = Index{W} * U; at + kStep <= row.length; at += kStep)
    block<W, U>(row, end, at);
  if constexpr (U > 1) {
    sweep<W, U - 1>(row, end, at);
  } else if constexpr (W > 2) {
    sweep<W / 2, 1>(row, end, at);
  }
}

/// The registers in a block. Six for each of the two sums, with two for a hopping and one for an
/// amplitude, just fit in the sixteen registers of AVX2.
constexpr int kBlockRegisters = 6;

// The arguments are passed by value, so that the compiler knows that no store changes them.
#if defined(__x86_64__)
template <class End>
[[gnu::target("avx2,fma")]] void sweep_avx2(Row row, End end) {
  sweep<4, kBlockRegisters>(row, end, 0);
}
template <class End>
[[gnu::target("avx512f,fma")]] void sweep_avx512(Row row, End end) {
  sweep<8, kBlockRegisters>(row, end, 0);
}
#endif

template <class End>
void sweep_with([[maybe_unused]] InstructionSet set, Row row, End end) {
#if defined(__x86_64__)
  if (set == InstructionSet::kAvx512) return sweep_avx512(row, end);
  if (set == InstructionSet::kAvx2) return sweep_avx2(row, end);
#endif
  sweep<2, kBlockRegisters>(row, end, 0);
}

}  // namespace

Stencil::Stencil(const model::Hoppings& hoppings, double scale, Index pitch, InstructionSet set)
    : terms_(hoppings.begin()->second.rows()), set_(set) {
  const Index count = std::ssize(terms_);
  for (const auto& [cell, hops] : hoppings) {
    for (Index p = 0; p < count; ++p) {
      for (Index q = 0; q < count; ++q) {
        if (hops(p, q) == 0.0) continue;
        terms_[p].push_back({2 * ((cell.n * count + q) * pitch + cell.m), scale * hops(p, q).real(),
                             scale * hops(p, q).imag()});
      }
    }
  }
}

void Stencil::apply(const Complex* in, Complex* out, Index out_pitch, Index length) const {
  sweep_with(set_, {terms_, reinterpret_cast<const double*>(in), 2 * length},
             Store{out, out_pitch});
}

void Stencil::recur(const RecurrenceRow& row, Index length) const {
  sweep_with(set_, {terms_, reinterpret_cast<const double*>(row.a), 2 * length}, Recur{row});
}

}  // namespace gyrowave::evolve
