// The fit of a model's wall scalings to the frequencies of narrow full-wave strips.
#pragma once

#include "gyrowave/model/wall.hpp"

namespace gyrowave::wall {

/// Consecutive modes of a strip at one kx.
struct Observation {
  Index half_width = 0;
  double kx = 0;
  Index first = 0;  ///< how many modes lie below them
  RealVector frequencies;
  RealVector weights;
  RealVector slopes = {};  ///< of the frequencies in kx; empty if they do not matter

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

/// Levenberg-Marquardt steps, with a pull towards S = 1 that is eased off by stages. Modes are
/// paired by their place in the spectrum, so a branch too many or too few counts as an error.
ScalingFit fit_scalings(const model::LatticeModel& model, model::Cut cut,
                        const std::vector<Observation>& observations);

}  // namespace gyrowave::wall
