// The wall stage: adjusts a lattice model near its walls, so that its edge modes are those of
// Maxwell's equations (the full-wave solution) at a metal wall.
#pragma once

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/crystal/crystal.hpp"
#include "gyrowave/model/gap.hpp"
#include "gyrowave/model/wall.hpp"
#include "gyrowave/strip/modes/modes.hpp"

namespace gyrowave::wall {

/// What strips and evolution take from a calibration.
struct Walls {
  model::Cut cut;
  model::WallScalings scalings;
};

/// The fitted walls, and a check of them against Maxwell's equations.
struct Calibration {
  Walls walls;
  Interval gap;  ///< the gap in which the walls were fitted
  /// The modes of a strip in and around that gap. Its width and its kx differ from those of the
  /// fit.
  std::vector<strip::Mode> full_wave;
  std::vector<strip::Mode> calibrated;  ///< of the model with the fitted walls
  std::vector<strip::Mode> plain;       ///< of the model cut at the last rods, without scalings

  // The calibrated modes against the full-wave ones, over the middle 80% of the gap.
  double frequency_error = 0;  ///< the largest, plus the full-wave strip's own; in ωa/2πc
  double velocity_error = 0;   ///< the largest, relative
  Index spurious = 0;          ///< calibrated modes with no full-wave one within a tenth of the gap
};

/// Collective: fits the model to metal walls at the distance `metal` from the centres of the last
/// rods. The model must be Hermitian and have the crystal's unit cell. `trusted` is the frequency
/// up to which it is accurate.
///
/// The fit is made in one of the `gaps` below `trusted`: the widest relative to its frequency,
/// preferring those with a non-zero Chern number. Throws InputError if there is none, and Error if
/// the fitted walls have spurious modes in it.
Calibration calibrate(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                      const model::LatticeModel& model, std::vector<model::TopologicalGap> gaps,
                      double trusted, double metal, Reporter& reporter);

}  // namespace gyrowave::wall
