// The fit of a model's wall scalings to the frequencies of narrow full-wave strips.
#pragma once

#include "gyrowave/model/wall.hpp"

namespace gyrowave::wall {

/// Data to be fitted: consecutive modes of a full-wave strip at one kx.
struct Observation {
  Index half_width = 0;  ///< the strip has the rows −half_width..half_width
  double kx = 0;
  Index first = 0;         ///< how many modes of the strip lie below these
  RealVector frequencies;  ///< ascending
  RealVector weights;      ///< of each mode's error in the fit
  RealVector slopes = {};  ///< df/dkx of each mode; empty if the slopes are not to be fitted

  static auto members(auto& self) {
    return std::tie(self.half_width, self.kx, self.first, self.frequencies, self.weights,
                    self.slopes);
  }
};

struct ScalingFit {
  model::WallScalings walls;
  double misfit = 0;  ///< the root mean square of the weighted errors of the frequencies

  static auto members(auto& self) { return std::tie(self.walls, self.misfit); }
};

/// Fits the matrices S of model::WallScalings by Levenberg-Marquardt steps. A regularisation keeps
/// S near the identity, and is weakened in stages. The model's n-th mode is compared with the n-th
/// full-wave mode, so a branch too many or too few shows as a large error.
ScalingFit fit_scalings(const model::LatticeModel& model, model::Cut cut,
                        const std::vector<Observation>& observations);

}  // namespace gyrowave::wall
