// The evolve stage by Maxwell's equations: waves in a device.
#pragma once

#include "gyrowave/evolve/stage.hpp"
#include "gyrowave/transient/accuracy.hpp"

namespace gyrowave::transient {

/// evolve::write stores it.
struct Transient : evolve::SolvedEvolution {
  Interval window;  ///< the frequencies that were resolved
  Accuracy accuracy;
  double step = 0;  ///< in time
  Index unknowns = 0;
};

/// Collective: evolves the fields from the job's last checkpoint, or from the start.
Transient compute(const Setup& setup, const job::Job& job);

/// What it will need. It is rough and quick, and meshes nothing.
struct Cost {
  double bytes = 0;  ///< summed over the ranks
  double checkpoint_bytes = 0;
  double seconds = 0;  ///< on the reference core of evolve/integrators/cost.hpp
  double tiles = 0;
};
Cost cost_of(const Setup& setup);

}  // namespace gyrowave::transient
