// The currents that drive a device.
#pragma once

#include "gyrowave/steady/settings.hpp"

namespace gyrowave::steady {

/// A port is a point at which a current may flow: each source, then each antenna, and then each
/// point of the local density of states.
struct Drive {
  explicit Drive(const Settings& settings);

  /// From each port to the nearest probe, line or other port.
  std::vector<double> clearances(const Settings& settings) const;

  std::vector<Vec2> ports;
  Index first_antenna = 0;
  Index first_ldos = 0;
  /// A row a port, and a column a solution: each excitation, and then a unit current at each point
  /// of the local density of states.
  Matrix currents;

  /// The column in which an antenna's or such a point's port has its unit current.
  Index column_of(Index port) const { return currents.cols() - currents.rows() + port; }
};

}  // namespace gyrowave::steady
