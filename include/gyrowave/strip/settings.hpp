// What strip to solve, and what to record.
#pragma once

#include "gyrowave/strip/lattice/geometry.hpp"
#include "gyrowave/strip/modes/modes.hpp"

namespace gyrowave::strip {

struct Settings {
  Index half_width = 25;
  bool infinite = false;  ///< the two half-planes instead
  model::Cut cut;
  bool maxwell = false;  ///< full-wave, between metal walls
  double metal = 0;
  std::optional<double> resolution;  ///< of the full-wave strip

  Variation variation;
  std::vector<double> kx;
  std::optional<Interval> window;
  ProfileRule profiles;
  bool census = true;
  std::optional<int> ranks_per_kx;

  // The surface spectral function of the half-planes.
  Index spectral_points = 200;
  std::optional<double> broadening;
  Index surface_rows = 1;
};

/// The most unknowns for which the whole spectrum is solved.
inline constexpr Index kMostDenseUnknowns = 6000;

}  // namespace gyrowave::strip
