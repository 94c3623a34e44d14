// The integrals over time that the monitors keep.
#pragma once

#include "gyrowave/evolve/grid/tiling.hpp"

namespace gyrowave::evolve {

struct Integrals {
  Vector through_lines;  ///< the energy that has passed each line, on every rank
  /// This rank's Fourier integrals: a row a signal, and a column a frequency.
  Matrix transforms;
  /// The numbers of those signals among all. Every rank has equally many runs.
  std::vector<Range> runs;
  Index signals = 0;  ///< of all the ranks
};

}  // namespace gyrowave::evolve
