// Estimates of the memory and time that the modes of a domain take, from its size alone.
#pragma once

#include "gyrowave/evolve/integrators/cost.hpp"

namespace gyrowave::evolve {

struct ModesCost {
  double bytes_per_rank = 0;  ///< the matrix, its factors and a Krylov basis
  double shared_bytes = 0;    ///< the modes, which are spread over the ranks
  double seconds = 0;         ///< in all, on the reference core of evolve/integrators/cost.hpp
  double slices = 1;          ///< more ranks than this gain nothing
};

/// For a window that holds this many modes. The model's `omega` is not used.
ModesCost modes_cost(const Rectangle& cells, bool periodic, const ModelSize& model, double modes);

/// The same for an evolution that needs modes, with its samples. The window is taken to be a gap
/// that one branch of edge modes crosses over half of the zone, which gives a mode for every two
/// cells of wall. A window that reaches into a band holds many more.
ModesCost modes_cost(const Settings& settings, const ModelSize& model);

}  // namespace gyrowave::evolve
