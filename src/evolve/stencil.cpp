#include "gyrowave/evolve/stencil.hpp"

#include <span>

namespace gyrowave::evolve {
namespace {

using Term = Stencil::Term;

/// A register of W doubles: W/2 complex numbers. It may be loaded from any address.
template <int W>
struct Register {
  using Type [[gnu::vector_size(8 * W), gnu::aligned(8), gnu::may_alias]] = double;
};

struct Row {
  std::span<const std::vector<Term>> terms;
  const double* in;
  double* out;
  Index out_pitch;  // in doubles
  Index length;     // in doubles
};

/// z ← re + i im, for each complex number in the registers.
template <int W, class V>
[[gnu::always_inline]] inline void combine(const V& re, const V& im, V& z) {
  if constexpr (W == 2) {
    z = re + V{-1, 1} * __builtin_shufflevector(im, im, 1, 0);
  } else if constexpr (W == 4) {
    z = re + V{-1, 1, -1, 1} * __builtin_shufflevector(im, im, 1, 0, 3, 2);
  } else {
    z = re +
        V{-1, 1, -1, 1, -1, 1, -1, 1} * __builtin_shufflevector(im, im, 1, 0, 3, 2, 5, 4, 7, 6);
  }
}

/// U registers of every orbital. The real and the imaginary parts of the hoppings have sums of
/// their own, so a term is one load and two fused multiply-adds, with no shuffle.
template <int W, int U>
[[gnu::always_inline]] inline void block(const Row& row, Index at) {
  using V = typename Register<W>::Type;
  double* out = row.out + at;
  for (const std::vector<Term>& terms : row.terms) {
    V re[U] = {};
    V im[U] = {};
    for (const Term& term : terms) {
      const V* x = reinterpret_cast<const V*>(row.in + at + term.offset);
#pragma GCC unroll 16
      for (int u = 0; u < U; ++u) {
        const V value = x[u];
        re[u] += term.real * value;
        im[u] += term.imaginary * value;
      }
    }
#pragma GCC unroll 16
    for (int u = 0; u < U; ++u) {
      V z;
      combine<W>(re[u], im[u], z);
      reinterpret_cast<V*>(out)[u] = z;
    }
    out += row.out_pitch;
  }
}

/// Covers the row with blocks of U registers, and what is left with ever smaller ones.
template <int W, int U>
[[gnu::always_inline]] inline void sweep(const Row& row, Index at) {
  for (constexpr Index kStep = Index{W} * U; at + kStep <= row.length; at += kStep)
    block<W, U>(row, at);
  if constexpr (U > 1) {
    sweep<W, U - 1>(row, at);
  } else if constexpr (W > 2) {
    sweep<W / 2, 1>(row, at);
  }
}

// Six registers of each sum, two hoppings and one amplitude fill the sixteen registers of AVX2.
void sweep_baseline(const Row& row) { sweep<2, 6>(row, 0); }
#if defined(__x86_64__)
[[gnu::target("avx2,fma")]] void sweep_avx2(const Row& row) { sweep<4, 6>(row, 0); }
[[gnu::target("avx512f,fma")]] void sweep_avx512(const Row& row) { sweep<8, 6>(row, 0); }
#endif

}  // namespace

std::vector<InstructionSet> supported_instruction_sets() {
  std::vector<InstructionSet> sets{InstructionSet::kBaseline};
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    sets.push_back(InstructionSet::kAvx2);
    if (__builtin_cpu_supports("avx512f")) sets.push_back(InstructionSet::kAvx512);
  }
#endif
  return sets;
}

std::string name_of(InstructionSet set) {
  if (set == InstructionSet::kAvx512) return "AVX-512";
  return set == InstructionSet::kAvx2 ? "AVX2" : "128-bit vectors";
}

Stencil::Stencil(const model::LatticeModel& model, double scale, Index pitch, InstructionSet set)
    : terms_(model.orbitals()), set_(set) {
  const Index count = model.orbitals();
  for (const auto& [cell, hops] : model.hoppings) {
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
  const Row row{terms_, reinterpret_cast<const double*>(in), reinterpret_cast<double*>(out),
                2 * out_pitch, 2 * length};
#if defined(__x86_64__)
  if (set_ == InstructionSet::kAvx512) return sweep_avx512(row);
  if (set_ == InstructionSet::kAvx2) return sweep_avx2(row);
#endif
  sweep_baseline(row);
}

}  // namespace gyrowave::evolve
