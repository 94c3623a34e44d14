#include "gyrowave/evolve/lattice/split_stencil.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <set>
#include <span>
#include <utility>

#include "gyrowave/core/shuffle.hpp"

namespace gyrowave::evolve {
namespace {
namespace split {

/// An instruction set's vector registers: their size in bytes, and how many there are.
template <int kSize, int kCount>
struct Registers {
  static constexpr int kBytes = kSize;
  /// The registers along a row that a block of cells takes. Each needs one for the amplitude and
  /// one for each of four sums, and one more holds a hopping. Beyond four, the loads of the
  /// hoppings are already a small part of the work, and more of a short row would be left over.
  static constexpr int kInBlock = std::min((kCount - 1) / (SplitStencil<double>::kOutputs + 1), 4);
};

#if defined(__aarch64__)
using Baseline = Registers<16, 32>;
#else
using Baseline = Registers<16, 16>;
#endif
using Avx2 = Registers<32, 16>;
using Avx512 = Registers<kWidestRegister, 32>;

/// The sets of orbitals for which a loop is compiled, with a bit for each orbital, from the
/// smallest to the full one.
constexpr std::array kSets{0b0001, 0b0010, 0b0100, 0b1000, 0b0011,
                           0b0111, 0b1011, 0b1101, 0b1110, 0b1111};

/// W numbers in a register.
template <class Real, int W>
struct Pack {
  using Type [[gnu::vector_size(sizeof(Real) * W)]] = Real;
  /// The same at an address that need not be aligned. It is a packed struct because Clang would
  /// ignore an `aligned` attribute on the vector type itself.
  struct [[gnu::packed, gnu::may_alias]] InMemory {
    Type value;
  };

  [[gnu::always_inline]] static const InMemory& at(const Real* address) {
    return *reinterpret_cast<const InMemory*>(address);
  }
  [[gnu::always_inline]] static InMemory& at(Real* address) {
    return *reinterpret_cast<InMemory*>(address);
  }
};

/// A step of the recurrence on a row, with W cells in a register.
template <class Real, int W>
struct StepLoop {
  using P = Pack<Real, W>;
  using V = typename P::Type;
  using Group = typename SplitStencil<Real>::Group;
  using Input = typename SplitStencil<Real>::Input;
  using Run = typename SplitStencil<Real>::Run;
  static constexpr int kOutputs = SplitStencil<Real>::kOutputs;

  std::span<const Group> groups;
  std::span<const Index> lines;
  SecondOrderRow<Real> row;
  Index pitch;
  Index imaginary;  // the offset from a real part to its imaginary part
  Index length;

  /// Adds a run that feeds the orbitals in kSet. With kBoth, an input is the sum of the real and
  /// the imaginary part.
  template <int U, bool kBoth, int kSet>
  [[gnu::always_inline]] void accumulate(const Run& run, const Real* cell,
                                         V (&sums)[kOutputs][U]) const {
    const Input* input = run.inputs.data();
    const Input* end = std::to_address(run.inputs.end());
    do {
      const auto* from =
          reinterpret_cast<const Real*>(reinterpret_cast<const char*>(cell) + input->offset);
      V x[U];
#pragma GCC unroll 4
      for (Index u = 0; u < U; ++u) {
        x[u] = P::at(from + u * W).value;
        if constexpr (kBoth) x[u] += P::at(from + imaginary + u * W).value;
      }
#pragma GCC unroll 4
      for (int p = 0; p < kOutputs; ++p) {
        if ((kSet >> p & 1) == 0) continue;
#pragma GCC unroll 4
        for (int u = 0; u < U; ++u) sums[p][u] += input->factors[p] * x[u];
      }
    } while (++input != end);
  }

  /// Chooses the loop for a run among kSets, from the largest down, since those are the commonest.
  template <int U, bool kBoth, std::size_t I = kSets.size() - 1>
  [[gnu::always_inline]] void dispatch(const Run& run, const Real* cell,
                                       V (&sums)[kOutputs][U]) const {
    constexpr int kSet = kSets[I];
    // A single register is left over only at the end of a row, and takes the loop for all orbitals.
    if constexpr (U > 1 && I > 0) {
      if (run.orbitals != kSet) return dispatch<U, kBoth, I - 1>(run, cell, sums);
    }
    accumulate<U, kBoth, kSet>(run, cell, sums);
  }

  template <int U, bool kBoth>
  [[gnu::always_inline]] void apply(const std::vector<Run>& stencil, Index at,
                                    V (&out)[kOutputs][U]) const {
    V sums[kOutputs][U] = {};
    for (const Run& run : stencil) dispatch<U, kBoth>(run, row.a + at, sums);
#pragma GCC unroll 4
    for (int p = 0; p < kOutputs; ++p) {
#pragma GCC unroll 4
      for (int u = 0; u < U; ++u) out[p][u] = sums[p][u];
    }
  }

  /// Completes the step for U registers of cells, from the sums of Gauss's three products. With
  /// kPlain there is no damping or disorder, the weight is 1, and the row fills the registers.
  template <int U, bool kPlain>
  [[gnu::always_inline]] void finish(const Group& group, Index at,
                                     const V (&sums)[3][kOutputs][U]) const {
    const auto f = static_cast<Real>(row.factor);
    const auto f_squared = static_cast<Real>(row.factor * row.factor);
    const auto f_shift = static_cast<Real>(row.factor * row.shift);
    const auto weight = static_cast<Real>(row.weight);
    const Real force_weight = row.column_damping != nullptr ? weight : weight * f_squared;
    const V of_row = V{} + static_cast<Real>(row.row_damping);
    for (Index p = 0; p < group.count; ++p) {
#pragma GCC unroll 4
      for (Index u = 0; u < U; ++u) {
        const Index column = at + u * W;
        const Index real = (group.first + p) * pitch + column;
        const V z[2] = {sums[0][p][u] - sums[1][p][u],
                        sums[2][p][u] - (sums[0][p][u] + sums[1][p][u])};
#pragma GCC unroll 2
        for (Index part = 0; part < 2; ++part) {
          const Index here = real + part * imaginary;
          const V a = P::at(row.a + here).value;
          const V oldest = P::at(row.oldest + here).value;
          if constexpr (kPlain) {
            P::at(row.oldest + here).value = (2 * a - oldest) + f_squared * z[part];
            continue;
          }
          // Without damping and disorder this rounds exactly as the plain form does, so that the
          // result does not depend on where the tiles and blocks end.
          V force = z[part];
          if (row.stiffness != nullptr) force *= P::at(row.stiffness + real).value;
          V newest = 2 * weight * a - oldest;
          if (row.column_damping != nullptr) {
            const V of_column = P::at(row.column_damping + column).value;
            const V excess = f_shift - f * (of_column > of_row ? of_column : of_row);
            const V difference = P::at(row.next + here).value - P::at(row.previous + here).value;
            force = f_squared * force + ((f_shift + excess) * difference - f_shift * excess * a);
          }
          newest += force_weight * force;
          if (u == U - 1 && column + W > length) {
            constexpr Real kLanes[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
            const V lane = P::at(kLanes).value;
            newest = lane < static_cast<Real>(length - column) ? newest : oldest;
          }
          P::at(row.oldest + here).value = newest;
        }
      }
    }
  }

  /// Asks the cache for U registers of a line. The stencil reads too many lines at once for the
  /// processor to foresee that.
  template <int U>
  [[gnu::always_inline]] static void prefetch(const Real* from) {
    constexpr Index kPerCacheLine = 64 / sizeof(Real);
#pragma GCC unroll 4
    for (Index at = 0; at < Index{U} * W; at += kPerCacheLine) __builtin_prefetch(from + at);
  }

  /// Covers the row from the cell `at` with blocks of U registers, and the rest with smaller ones.
  template <int U>
  [[gnu::always_inline]] void sweep(Index at) const {
    constexpr Index kCells = Index{U} * W;
    const bool plain = row.stiffness == nullptr && row.column_damping == nullptr && row.weight == 1;
    for (; at + kCells - W < length; at += kCells) {
      for (const Group& group : groups) {
        V sums[3][kOutputs][U];
        // The requests for the next block are spread over this one, since few can wait at a time.
        const Index ahead = at + kCells + W;
        const bool fetches = U > 2 && group.first == 0;
#pragma GCC unroll 1
        for (Index part = 0; part < 2; ++part) {
          if (fetches) {
            for (const Index line : lines) prefetch<U>(row.a + line + part * imaginary + ahead);
          }
          apply<U, false>(group.products[part], at, sums[part]);
        }
        for (Index line = 0; fetches && line < 2 * imaginary; line += pitch)
          prefetch<U>(row.oldest + line + ahead);
        apply<U, true>(group.products[2], at, sums[2]);
        if (plain && at + kCells <= length) {
          finish<U, true>(group, at, sums);
        } else {
          finish<U, false>(group, at, sums);
        }
      }
    }
    if constexpr (U > 1) sweep<(U + 1) / 2>(at);
  }
};

template <class Real>
struct StepTask {
  std::span<const typename SplitStencil<Real>::Group> groups;
  std::span<const Index> lines;
  SecondOrderRow<Real> row;
  Index orbitals;
  Index pitch;
  Index length;

  template <class Set>
  [[gnu::always_inline]] void run() const {
    const StepLoop<Real, Set::kBytes / sizeof(Real)> loop{groups,           lines, row, pitch,
                                                          orbitals * pitch, length};
    loop.template sweep<Set::kInBlock>(0);
  }
};

template <class Real>
struct SumTask {
  SumRow<Real> row;
  Index orbitals;
  Index pitch;
  Index length;

  /// sum += scale (re + i im), for half of the W cells in the registers, from the cell kFirst on.
  template <int W, int kFirst, class V, int... kLane>
  [[gnu::always_inline]] static void add_half(Complex* sum, double scale, const V& re, const V& im,
                                              std::integer_sequence<int, kLane...> /*lanes*/) {
    V pairs;
    shuffle<(kFirst + kLane / 2 + kLane % 2 * W)...>(re, im, pairs);
    using Wide = Pack<double, W>;
    const auto wide = __builtin_convertvector(pairs, typename Wide::Type);
    // As doubles, W floats fill two registers.
    constexpr Index kDoubles = sizeof(V) / sizeof(double);
    using Part = Pack<double, kDoubles>;
#pragma GCC unroll 2
    for (Index at = 0; at < W; at += kDoubles) {
      Part::at(reinterpret_cast<double*>(sum + kFirst) + at).value +=
          scale * Part::at(reinterpret_cast<const double*>(&wide) + at).value;
    }
  }

  /// Covers an orbital's line with registers of W cells, and returns the number that it covered.
  template <int W>
  [[gnu::always_inline]] Index add_registers(Index p) const {
    using P = Pack<Real, W>;
    using V = typename P::Type;
    Index at = 0;
    for (; at + W <= length; at += W) {
      V re[2] = {};
      V im[2] = {};
#pragma GCC unroll 4
      for (int k = 0; k < kTermsInSum; ++k) {
        const V x = P::at(row.terms[k] + p * pitch + at).value;
        const V y = P::at(row.terms[k] + (orbitals + p) * pitch + at).value;
#pragma GCC unroll 2
        for (int h = 0; h < 2; ++h) {
          re[h] += row.weights[h][k] * x;
          im[h] += row.weights[h][k] * y;
        }
      }
#pragma GCC unroll 2
      for (int h = 0; h < 2; ++h) {
        Complex* sum = row.sums[h] + p * row.sum_pitch + at;
        add_half<W, 0>(sum, row.scales[h], re[h], im[h], std::make_integer_sequence<int, W>());
        add_half<W, W / 2>(sum, row.scales[h], re[h], im[h], std::make_integer_sequence<int, W>());
      }
    }
    return at;
  }

  template <class Set>
  [[gnu::always_inline]] void run() const {
    for (Index p = 0; p < orbitals; ++p) {
      // The sums have no padding, so the last cells are taken one by one.
      for (Index at = add_registers<Set::kBytes / sizeof(Real)>(p); at < length; ++at) {
#pragma GCC unroll 2
        for (int h = 0; h < 2; ++h) {
          Real re = 0;
          Real im = 0;
#pragma GCC unroll 4
          for (int k = 0; k < kTermsInSum; ++k) {
            re += row.weights[h][k] * row.terms[k][p * pitch + at];
            im += row.weights[h][k] * row.terms[k][(orbitals + p) * pitch + at];
          }
          row.sums[h][p * row.sum_pitch + at] += row.scales[h] * Complex(re, im);
        }
      }
    }
  }
};

// The task is passed by value, so that the compiler knows that no store changes it.
#if defined(__x86_64__)
template <class Task>
[[gnu::target("avx2,fma")]] void run_avx2(Task task) {
  task.template run<Avx2>();
}
template <class Task>
[[gnu::target("avx512f,fma")]] void run_avx512(Task task) {
  task.template run<Avx512>();
}
#endif

template <class Task>
void run_with([[maybe_unused]] InstructionSet set, Task task) {
#if defined(__x86_64__)
  if (set == InstructionSet::kAvx512) return run_avx512(task);
  if (set == InstructionSet::kAvx2) return run_avx2(task);
#endif
  task.template run<Baseline>();
}

/// Re h, Im h and their sum. The parts are rounded to a common last digit, so that the sum is
/// exact. Otherwise a Hermitian N would not stay Hermitian, and the energy would drift.
template <class Real>
std::array<Real, 3> gauss_factors(Complex h) {
  int exponent = 0;
  std::frexp(std::abs(h.real()) + std::abs(h.imag()), &exponent);
  const int last_digit = exponent - std::numeric_limits<Real>::digits;
  const auto rounded = [&](double x) {
    return static_cast<Real>(std::ldexp(std::nearbyint(std::ldexp(x, -last_digit)), last_digit));
  };
  return {rounded(h.real()), rounded(h.imag()), rounded(h.real()) + rounded(h.imag())};
}

/// The real stencil of one of Gauss's products, for the equations of `count` orbitals.
template <class Real>
typename SplitStencil<Real>::RealStencil real_stencil(const model::Hoppings& hoppings, Index first,
                                                      Index count, int product, Index pitch,
                                                      Index row_pitch) {
  using Input = typename SplitStencil<Real>::Input;
  // A rough figure: starting a run costs as much as this many needless multiplications.
  constexpr Index kRunCost = 8;
  std::array<std::vector<Input>, kSets.size()> inputs;
  for (const auto& [cell, hops] : hoppings) {
    const Index orbitals = hops.cols();
    for (Index q = 0; q < orbitals; ++q) {
      const Index line = (product == 1 ? orbitals : 0) + q;
      Input input{(cell.n * row_pitch + line * pitch + cell.m) * Index{sizeof(Real)}};
      int set = 0;
      for (int p = 0; p < count; ++p) {
        input.factors[p] = gauss_factors<Real>(-hops(first + p, q))[product];
        if (input.factors[p] != 0) set |= 1 << p;
      }
      const auto covers = [&](int larger) { return (larger & set) == set; };
      if (set != 0) inputs[std::ranges::find_if(kSets, covers) - kSets.begin()].push_back(input);
    }
  }
  typename SplitStencil<Real>::RealStencil stencil;
  const auto size = [](std::size_t i) { return std::popcount(static_cast<unsigned>(kSets[i])); };
  for (std::size_t i = 0; i < kSets.size(); ++i) {
    if (inputs[i].empty()) continue;
    // A short run joins one that feeds more orbitals.
    std::size_t host = i + 1;
    while (host < kSets.size() && (inputs[host].empty() || (kSets[host] & kSets[i]) != kSets[i]))
      ++host;
    if (host < kSets.size() && std::ssize(inputs[i]) * (size(host) - size(i)) < kRunCost) {
      inputs[host].insert(inputs[host].end(), inputs[i].begin(), inputs[i].end());
    } else {
      stencil.push_back({kSets[i], inputs[i]});
    }
  }
  // The first run waits for the cache, which matters least to the one with the most arithmetic.
  std::ranges::reverse(stencil);
  return stencil;
}

}  // namespace split
}  // namespace

template <class Real>
SplitStencil<Real>::SplitStencil(const model::Hoppings& hoppings, Index pitch, Index row_pitch,
                                 InstructionSet set)
    : orbitals_(hoppings.begin()->second.rows()), pitch_(pitch), set_(set) {
  std::set<Index> lines;
  for (const auto& [cell, hops] : hoppings) {
    for (Index q = 0; q < orbitals_; ++q) {
      if (!hops.col(q).isZero(0)) lines.insert(cell.n * row_pitch + q * pitch);
    }
  }
  lines_.assign(lines.begin(), lines.end());
  // The groups are equally large, since a small one has too few sums to keep the processor busy.
  const Index groups = (orbitals_ + kOutputs - 1) / kOutputs;
  groups_.resize(groups);
  for (Index i = 0; i < groups; ++i) {
    Group& group = groups_[i];
    group.first = i * orbitals_ / groups;
    group.count = (i + 1) * orbitals_ / groups - group.first;
    for (int product = 0; product < 3; ++product)
      group.products[product] =
          split::real_stencil<Real>(hoppings, group.first, group.count, product, pitch, row_pitch);
  }
}

template <class Real>
void SplitStencil<Real>::recur(const SecondOrderRow<Real>& row, Index length) const {
  split::run_with(set_, split::StepTask<Real>{groups_, lines_, row, orbitals_, pitch_, length});
}

template <class Real>
void SplitStencil<Real>::add(const SumRow<Real>& row, Index length) const {
  split::run_with(set_, split::SumTask<Real>{row, orbitals_, pitch_, length});
}

template <class Real>
Index SplitStencil<Real>::lanes() const {
  constexpr std::array kBytes{split::Baseline::kBytes, split::Avx2::kBytes, split::Avx512::kBytes};
  return kBytes[static_cast<int>(set_)] / Index{sizeof(Real)};
}

template <class Real>
Index SplitStencil<Real>::block_cells() const {
  constexpr std::array kRegisters{split::Baseline::kInBlock, split::Avx2::kInBlock,
                                  split::Avx512::kInBlock};
  return kRegisters[static_cast<int>(set_)] * lanes();
}

template class SplitStencil<float>;
template class SplitStencil<double>;

}  // namespace gyrowave::evolve
