// What a full-wave strip will need, from its plan. It is rough and quick, and meshes nothing.
#pragma once

#include "gyrowave/strip/maxwell/plan.hpp"

namespace gyrowave::strip {

struct FullWaveCost {
  double bytes = 0;  ///< of one kx, summed over the ranks that share it
  // On the reference core of evolve/integrators/cost.hpp.
  double seconds_to_prepare = 0;
  double seconds_per_kx = 0;
};

FullWaveCost cost_of(const Plan& plan);

}  // namespace gyrowave::strip
