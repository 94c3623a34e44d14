// Which resonances of a closed device are wanted, and what is stored of them.
#pragma once

#include "gyrowave/steady/settings.hpp"

namespace gyrowave::modes {

struct DeviceSettings {
  Interval window;
  double tolerance = 1e-5;    ///< of the frequencies
  Index fields = 0;           ///< the most modes whose fields are stored
  steady::MapGrid grid = {};  ///< the pixels of those fields

  /// The tolerance at one frequency. It is tightened for very low ones, so that every error is far
  /// smaller than the frequency itself.
  double tolerance_at(double frequency) const { return std::min(tolerance, 1e-3 * frequency); }
};

/// A window with more modes is refused. They would take hours even in a small device.
inline constexpr Index kMostDeviceModes = 20000;

/// The eigenvalue ω² of a frequency ω/2π.
inline double level_of(double frequency) { return kTwoPi * frequency * kTwoPi * frequency; }

}  // namespace gyrowave::modes
