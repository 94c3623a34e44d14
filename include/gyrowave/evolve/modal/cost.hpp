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

/// A guess at the number of modes in a gap. One branch of edge modes that crosses it over half of
/// the zone has a mode for every two cells of wall.
double likely_edge_modes(const Rectangle& cells, bool periodic);

}  // namespace gyrowave::evolve
