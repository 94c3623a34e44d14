// The choice of the plane-wave cutoff.
#pragma once

#include <optional>

#include "gyrowave/crystal/crystal.hpp"
#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::bands {

struct Resolution {
  double cutoff = 0;  ///< the largest |G|a/2π
  double error = 0;   ///< the estimated relative error of the frequencies
};

/// What the user asks of the plane waves.
struct Demand {
  std::optional<double> cutoff;
  std::optional<double> tolerance;  ///< of the frequencies, relative

  double tolerance_for(const crystal::Crystal& crystal) const {
    return tolerance.value_or(crystal.has_cylinders() ? 5e-4 : 5e-5);
  }
};

inline constexpr double kMostPlaneWaves = 2e5;

/// Where the search for the cutoff starts: enough for the thinnest rod and the number of bands.
double first_cutoff(const crystal::Crystal& crystal, Index bands);

/// Collective. Estimates the error of the lowest `bands` frequencies and of the next, against a
/// finer cutoff, at the points of high symmetry and one other. Unless it is given, the cutoff is
/// raised until the error is small enough.
Resolution choose_resolution(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                             crystal::Medium medium, Index bands, const Demand& demand);

}  // namespace gyrowave::bands
