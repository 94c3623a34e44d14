// The choice of the plane-wave cutoff.
#pragma once

#include <optional>

#include "gyrowave/crystal/crystal.hpp"
#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::bands {

/// A plane-wave cutoff, and how accurate it is.
struct Resolution {
  double cutoff = 0;  ///< the largest |G|a/2π
  double error = 0;   ///< the estimated relative error of the frequencies
};

/// The user's choice of a fixed cutoff, or of the error that an automatic one may leave.
struct Demand {
  std::optional<double> cutoff;
  std::optional<double> tolerance;  ///< of the frequencies, relative

  /// The default is looser for cylinders, whose error falls only as a power of the cutoff, and
  /// looser again if the field is singular at the corners of a polygon.
  double tolerance_for(const crystal::Crystal& crystal) const;
};

/// A cutoff that needs more plane waves is refused, to bound the time and memory of a run.
inline constexpr double kMostPlaneWaves = 2e5;

/// Where the search for the cutoff starts: enough for the thinnest rod and the number of bands.
double first_cutoff(const crystal::Crystal& crystal, Index bands);

/// Collective. Estimates the error of the lowest `bands` + 1 frequencies by comparing them with
/// those of a higher cutoff, at the points of high symmetry and at one general k. Unless `demand`
/// fixes the cutoff, it is raised until the error is below the tolerance.
Resolution choose_resolution(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                             crystal::Medium medium, Index bands, const Demand& demand);

}  // namespace gyrowave::bands
