// The results at one frequency.
#pragma once

#include "gyrowave/core/types.hpp"

namespace gyrowave::steady {

/// Powers are means over time, per unit of length along the rods. A unit current in vacuum emits
/// ω/8.
struct Point {
  double frequency = 0;
  // These have a column for each excitation.
  Matrix probes;        ///< E
  RealMatrix lines;     ///< the power through each, to the right of from → to
  RealVector emitted;   ///< by the currents
  RealVector absorbed;  ///< in the rods, by the uniform loss and in absorbing sides
  RealVector radiated;  ///< through open sides

  RealVector ldos;  ///< the local density of states, over that of vacuum
  /// E at antenna i for a unit current in antenna j. A thin wire's own reactance is infinite, so
  /// the diagonal has only the real part.
  Matrix coupling;
  /// The scattering matrix (z − 1)(z + 1)⁻¹, where z is the coupling over ω/4: each antenna is
  /// tuned to resonance, and matched to its radiation resistance in vacuum.
  Matrix scattering;

  double error = 0;    ///< the estimated relative error; see docs/devices.md
  Index degree = 0;    ///< of the polynomials that reached it
  Index unknowns = 0;  ///< on the edges of the tiles, at that degree
  /// Whether the probes see so little of the field that `error` is relative to the field elsewhere.
  bool probes_are_dark = false;

  static auto members(auto& self) {
    return std::tie(self.frequency, self.probes, self.lines, self.emitted, self.absorbed,
                    self.radiated, self.ldos, self.coupling, self.scattering, self.error,
                    self.degree, self.unknowns, self.probes_are_dark);
  }
};

}  // namespace gyrowave::steady
