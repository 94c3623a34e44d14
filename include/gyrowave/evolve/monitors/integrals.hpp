// The integrals over time that the monitors keep.
#pragma once

#include "gyrowave/evolve/grid/tiling.hpp"

namespace gyrowave::evolve {

struct Integrals {
  Vector through_lines;  ///< the energy that has passed each line; every rank has all of these
  /// The Fourier integrals of the signals that this rank owns (see LineSignals), with a row for
  /// each signal and a column for each frequency.
  Matrix transforms;
  /// The global indices of those signals, as ranges. Every rank has the same number of ranges.
  std::vector<Range> runs;
  Index signals = 0;  ///< the number of signals on all ranks together
};

}  // namespace gyrowave::evolve
