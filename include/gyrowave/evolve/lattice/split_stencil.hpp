// The innermost loops of the Chebyshev series, in single or double precision. They work on split
// amplitudes: a row of cells is stored as the real parts of each orbital, followed by the imaginary
// parts of each orbital. Each of these is a line of numbers, and the lines are `pitch` apart.
#pragma once

#include <array>

#include "gyrowave/core/instruction_set.hpp"
#include "gyrowave/model/lattice_model.hpp"

namespace gyrowave::evolve {

/// The loops work on whole vector registers, which have at most this many bytes. So every line must
/// be followed by that much memory, which they may read, and write back unchanged.
inline constexpr Index kWidestRegister = 64;

/// The arguments for one step of the second-order recurrence, docs/conventions.md (8a), on
/// consecutive cells of a row. With z = stiffness × stencil(aₙ), the step is
///   aₙ₊₂ = weight [2aₙ + f² z + f (2σ − γ)(aₙ₊₁ − aₙ₋₁) − f² σ (σ − γ) aₙ] − aₙ₋₂.
/// Every pointer is to the first line of the first cell.
template <class Real>
struct SecondOrderRow {
  const Real* a;          ///< aₙ
  Real* oldest;           ///< aₙ₋₂, which becomes aₙ₊₂
  const Real* next;       ///< aₙ₊₁; read only with damping
  const Real* previous;   ///< aₙ₋₁; read only with damping
  const Real* stiffness;  ///< a line for each orbital; null stands for 1
  /// γ of each column. A cell has the larger of this and row_damping. Null stands for γ = σ = 0.
  const Real* column_damping;
  double row_damping;
  double factor;  ///< f
  double shift;   ///< σ
  double weight;
};

/// The number of terms that are added to the sum of the series together.
inline constexpr int kTermsInSum = 4;

/// The arguments for sums[h] += Σₖ weights[h][k] terms[k], for h = 0 and 1, on consecutive cells of
/// a row. The terms are split amplitudes, and the sums are ordinary complex numbers.
template <class Real>
struct SumRow {
  std::array<const Real*, kTermsInSum> terms;
  std::array<Complex*, 2> sums;
  Index sum_pitch;  ///< the stride between orbitals in the sums
  /// The weights are scales[h] × weights[h][k], since they may lie beyond the range of a float.
  std::array<std::array<Real, kTermsInSum>, 2> weights;
  std::array<double, 2> scales;
};

/// A complex product h a takes three real ones, by Gauss's method: with p = Re h Re a,
/// q = Im h Im a and r = (Re h + Im h)(Re a + Im a), it is p − q + i (r − p − q). So the stencil is
/// three real stencils, which sum the p, the q and the r. Each loads an amplitude once for up to
/// four orbitals that it feeds. Real is float or double.
template <class Real>
class SplitStencil {
 public:
  /// The number of orbitals whose sums are kept in registers together.
  static constexpr int kOutputs = 4;

  /// An amplitude, by its offset in bytes from the cell, and its factor for each orbital.
  struct Input {
    Index offset = 0;
    std::array<Real, kOutputs> factors{};
  };
  /// Inputs that feed the same orbitals, so that few zeros are multiplied.
  struct Run {
    int orbitals = 0;  ///< a bit for each
    std::vector<Input> inputs;
  };
  using RealStencil = std::vector<Run>;
  /// Up to kOutputs consecutive orbitals, and their stencils for p, q and r.
  struct Group {
    Index first = 0;
    Index count = 0;
    std::array<RealStencil, 3> products;
  };

  /// The stencil of −N, for amplitudes with these strides between lines and between rows.
  SplitStencil(const model::Hoppings& hoppings, Index pitch, Index row_pitch, InstructionSet set);

  /// Takes a step of the recurrence on `length` cells.
  void recur(const SecondOrderRow<Real>& row, Index length) const;
  /// Adds terms to the sums on `length` cells.
  void add(const SumRow<Real>& row, Index length) const;

  /// The number of cells in a vector register.
  Index lanes() const;
  /// The number of cells that `recur` takes at once. It is quickest on multiples of this.
  Index block_cells() const;

 private:
  std::vector<Group> groups_;
  /// The offset from a cell to each line that the stencil reads.
  std::vector<Index> lines_;
  Index orbitals_;
  Index pitch_;
  InstructionSet set_;
};

}  // namespace gyrowave::evolve
