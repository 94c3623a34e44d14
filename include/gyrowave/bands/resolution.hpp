// The choice between plane waves and tiles, and that of the plane-wave cutoff.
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

enum class Method { kAutomatic, kPlaneWaves, kTiles };

/// The user's choice of a method, and of a fixed cutoff or the error that may be left.
struct Demand {
  std::optional<double> cutoff;
  std::optional<double> tolerance;  ///< of the frequencies, relative
  Method method = Method::kAutomatic;
  /// For a dispersive crystal, the frequencies that are wanted. It must be clear of
  /// crystal::singular_frequencies. If it is empty, they are all those below the first of these.
  std::optional<Interval> window = {};

  /// Plane waves are the default. Tiles take over where those fail, and where sharp rods would make
  /// them slow.
  bool uses_tiles(const crystal::Crystal& crystal) const;
  /// The frequencies at which the bands are those of the crystal; see tiles::DispersiveRange.
  Interval known_frequencies(const crystal::Crystal& crystal) const;
  /// With plane waves, the default is looser for cylinders, whose error falls only as a power of
  /// the cutoff, and looser again if the field is singular at the corners of a polygon.
  double tolerance_for(const crystal::Crystal& crystal) const;
};

/// A cutoff that needs more plane waves is refused, to bound the time and memory of a run.
inline constexpr double kMostPlaneWaves = 2e5;

/// Γ, a general point, and each distinct corner and edge of the zone. At the points of high
/// symmetry the modes have a pure angular momentum about the rods, and their errors are often the
/// largest.
std::vector<Vec2> probe_points(const crystal::Crystal& crystal);

/// Where the search for the cutoff starts: enough for the thinnest rod and the number of bands.
double first_cutoff(const crystal::Crystal& crystal, Index bands);

/// Collective. Estimates the error of the lowest `bands` + 1 frequencies by comparing them with
/// those of a higher cutoff, at the points of high symmetry and at one general k. Unless `demand`
/// fixes the cutoff, it is raised until the error is below the tolerance.
Resolution choose_resolution(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                             crystal::Medium medium, Index bands, const Demand& demand);

}  // namespace gyrowave::bands
