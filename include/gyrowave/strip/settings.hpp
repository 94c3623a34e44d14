// What strip to solve, and what to record.
#pragma once

#include "gyrowave/strip/modes.hpp"

namespace gyrowave::strip {

struct Settings {
  Index half_width = 25;
  bool infinite = false;  ///< the two half-planes instead
  model::Cut cut;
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

/// The bytes that solving one kx in a window takes, over all the ranks that share it.
inline double working_bytes(double unknowns, double band_width) {
  return unknowns * sizeof(Complex) * (2 * band_width + 30);
}

}  // namespace gyrowave::strip
