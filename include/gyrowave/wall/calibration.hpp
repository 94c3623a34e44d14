// The wall stage: a lattice model that has the edge modes of a metal wall.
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

struct Calibration {
  Walls walls;
  Interval gap;  ///< the one that it was fitted in
  /// The modes in and around that gap, at kx and on a width that the fit did not see.
  std::vector<strip::Mode> full_wave;
  std::vector<strip::Mode> calibrated;
  std::vector<strip::Mode> plain;  ///< of the model with a plain cut

  // Over the middle 80% of the gap.
  double frequency_error = 0;
  double velocity_error = 0;  ///< relative
  Index spurious = 0;         ///< calibrated modes with no full-wave one within a tenth of the gap
};

/// Collective: fits the walls in the widest of these gaps that has a Chern number, or else the
/// widest. The model is Hermitian, and has the crystal's cell. It holds below `trusted`.
Calibration calibrate(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                      const model::LatticeModel& model, std::vector<model::TopologicalGap> gaps,
                      double trusted, double metal, Reporter& reporter);

}  // namespace gyrowave::wall
