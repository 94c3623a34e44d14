// The resonances of a finite piece, whether of a device or of the lattice model.
#pragma once

#include <optional>
#include <tuple>

#include "gyrowave/core/types.hpp"

namespace gyrowave::modes {

/// One mode. Its weight is |a|² for the lattice model, and ε|E|² in a device, with a sum of 1.
struct Resonance {
  double frequency = 0;
  Vec2 centre = Vec2::Zero();  ///< the mean position under the weight
  double spread = 0;           ///< the root of the mean squared distance from that, in a
  /// One over the sum of each cell's squared weight: about how many cells, or tiles, it fills.
  double participation = 0;
  double edge_share =
      0;  ///< of the weight, within two lattice constants of a wall, metal or defect

  static auto members(auto& self) {
    return std::tie(self.frequency, self.centre, self.spread, self.participation, self.edge_share);
  }
};

/// The topological invariant of a finite sample, for all the modes below one frequency.
struct Invariant {
  double frequency = 0;
  double value = 0;  ///< in a gap, it tends to the gap's Chern number
};

/// Every rank has all of it.
struct Resonances {
  std::vector<Resonance> modes;  ///< every one in the window, by ascending frequency
  Index below = 0;               ///< the number of modes below the window, if that is known
  bool count_proved = false;     ///< whether the inertia has shown that none is missing
  double error = 0;              ///< of the frequencies, estimated
  std::optional<Invariant> invariant = {};
};

}  // namespace gyrowave::modes
