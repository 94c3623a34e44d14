// N as a vectorised stencil along a row of cells. The instruction set is chosen at run time.
#pragma once

#include <string>

#include "gyrowave/model/lattice_model.hpp"

namespace gyrowave::evolve {

enum class InstructionSet { kBaseline, kAvx2, kAvx512 };

/// The sets that this processor has, the widest last.
std::vector<InstructionSet> supported_instruction_sets();
std::string name_of(InstructionSet set);

class Stencil {
 public:
  /// A hopping: its value, and how many doubles lie between a cell and the amplitude it takes.
  struct Term {
    Index offset = 0;
    double real = 0;
    double imaginary = 0;
  };

  /// The stencil of scale × N, for input in which an orbital's line follows the last by `pitch`.
  Stencil(const model::LatticeModel& model, double scale, Index pitch,
          InstructionSet set = supported_instruction_sets().back());

  /// Applies it to `length` cells. Both pointers are to orbital 0 of the first cell.
  void apply(const Complex* in, Complex* out, Index out_pitch, Index length) const;

 private:
  std::vector<std::vector<Term>> terms_;  // of each orbital's equation
  InstructionSet set_;
};

}  // namespace gyrowave::evolve
