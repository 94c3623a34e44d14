// N as a vectorised stencil along a row of cells. The instruction set is chosen at run time.
#pragma once

#include "gyrowave/core/instruction_set.hpp"
#include "gyrowave/model/lattice_model.hpp"

namespace gyrowave::evolve {

/// One term of the series of docs/conventions.md (8) on a run of cells, with φ = (a, v):
///   sum += coefficient φ,  old += factor (v + shift a, stiffness × stencil(a) + (shift − γ) v).
/// Every pointer is to orbital 0 of the first cell.
struct RecurrenceRow {
  const Complex* a;
  const Complex* v;
  Complex* old_a;
  Complex* old_v;
  Index pitch;  ///< of those four
  Complex* sum_a;
  Complex* sum_v;
  const Complex* stiffness;       ///< in both parts of each number; null for 1
  Index sum_pitch;                ///< of those three
  const Complex* column_damping;  ///< likewise, for every orbital; null for no damping and no shift
  double row_damping;
  double factor;
  double shift;
  double coefficient;
};

class Stencil {
 public:
  /// A hopping: its value, and how many doubles lie between a cell and the amplitude it takes.
  struct Term {
    Index offset = 0;
    double real = 0;
    double imaginary = 0;
  };

  /// The stencil of scale × N, for input in which an orbital's line follows the last by `pitch`.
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
