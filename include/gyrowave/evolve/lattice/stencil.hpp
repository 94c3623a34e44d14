// N as a vectorised stencil along a row of cells. The instruction set is chosen at run time.
#pragma once

#include "gyrowave/core/instruction_set.hpp"
#include "gyrowave/model/lattice_model.hpp"

namespace gyrowave::evolve {

/// The arguments for one step of the recurrence of docs/conventions.md (8), on consecutive cells of
/// a row. With φₙ = (a, v), where v stands for da/dt, and old = φₙ₋₁, the step is
///   sum += coefficient φₙ,
///   old += factor (v + shift a, stiffness × stencil(a) + (shift − γ) v),
/// which turns `old` into φₙ₊₁. Every pointer is to orbital 0 of the first cell.
struct RecurrenceRow {
  const Complex* a;
  const Complex* v;
  Complex* old_a;
  Complex* old_v;
  Index pitch;  ///< the stride between orbitals, in the four arrays above
  Complex* sum_a;
  Complex* sum_v;
  /// Layout::stiffness, stored in both the real and the imaginary part so that it can be multiplied
  /// lane by lane. Null stands for 1.
  const Complex* stiffness;
  Index sum_pitch;  ///< the stride between orbitals, in the three arrays above
  /// γ of each column, stored in the same way, and used for every orbital. A cell has the larger of
  /// this and row_damping. Null stands for no damping and no shift.
  const Complex* column_damping;
  double row_damping;
  double factor;
  double shift;
  double coefficient;
};

class Stencil {
 public:
  /// One hopping: its value, and the offset in doubles from a cell to the amplitude that it
  /// multiplies.
  struct Term {
    Index offset = 0;
    double real = 0;
    double imaginary = 0;
  };

  /// The stencil of scale × N, for input whose stride between orbitals is `pitch`.
  Stencil(const model::Hoppings& hoppings, double scale, Index pitch,
          InstructionSet set = supported_instruction_sets().back());

  /// Applies it to `length` cells. Both pointers are to orbital 0 of the first cell.
  void apply(const Complex* in, Complex* out, Index out_pitch, Index length) const;

  /// The same, fused with a step of the recurrence.
  void recur(const RecurrenceRow& row, Index length) const;

 private:
  std::vector<std::vector<Term>> terms_;  // of each orbital's equation
  InstructionSet set_;
};

}  // namespace gyrowave::evolve
