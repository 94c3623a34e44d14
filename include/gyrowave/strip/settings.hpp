// What strip to solve, and what to record.
#pragma once

#include "gyrowave/strip/lattice/geometry.hpp"
#include "gyrowave/strip/modes/modes.hpp"

namespace gyrowave::strip {

/// The keys of [strip] and [wall]; docs/input.md describes them.
struct Settings {
  Index half_width = 25;
  bool infinite = false;  ///< whether to solve two half-planes in place of a finite strip
  model::Cut cut;
  bool maxwell = false;              ///< whether to solve Maxwell's equations between metal walls
  double metal = 0;                  ///< the distance from the last rods to the metal, in a
  std::optional<double> resolution;  ///< of the full-wave strip, in 2π/a

  Variation variation;
  std::vector<double> kx;
  std::optional<Interval> window;  ///< of frequencies; without one, the whole spectrum is found
  ProfileRule profiles;
  bool census = true;  ///< whether to count the chiral edge modes of each gap
  std::optional<int> ranks_per_kx;

  // The surface spectral function of the half-planes.
  Index spectral_points = 200;
  std::optional<double> broadening;
  Index surface_rows = 1;
};

/// The most unknowns for which the whole spectrum is solved. A dense matrix then takes 0.6 GB.
inline constexpr Index kMostDenseUnknowns = 6000;

}  // namespace gyrowave::strip
