// A device's modes in a range of frequencies, by SLEPc's Krylov-Schur method with shift and invert.
#pragma once

#include <tuple>

#include "gyrowave/modes/device/pencil.hpp"

namespace gyrowave::modes {

/// All the frequencies in a range, at one degree.
struct RangeSpectrum {
  Interval range;
  Index below = 0;                       ///< DevicePencil::count_below at the range's lower end
  std::vector<double> frequencies = {};  ///< ascending

  static auto members(auto& self) { return std::tie(self.range, self.below, self.frequencies); }
};

struct RangeModes {
  RangeSpectrum spectrum;
  Matrix vectors;  ///< a column for each frequency, with x†Mx = 1
};

/// Not collective. It finds as many modes as the inertia at the two ends demands, or throws Error.
RangeModes modes_in_range(DevicePencil& pencil, Interval range);

}  // namespace gyrowave::modes
