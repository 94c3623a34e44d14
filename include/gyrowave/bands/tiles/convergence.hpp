// The choice of the frequencies and the degree of a solver on tiles, and the estimate of its error.
#pragma once

#include "gyrowave/bands/resolution.hpp"
#include "gyrowave/bands/tiles/tile_solver.hpp"

namespace gyrowave::bands {

/// A quick solver of the lowest `bands` bands, whose frequencies are right to about 1e-3.
std::unique_ptr<TileSolver> rough_tile_solver(const crystal::Crystal& crystal,
                                              crystal::Medium medium, Index bands,
                                              const Demand& demand);

/// The most bands that lie below a frequency at any of these k, by such a solver.
Index bands_below_on_tiles(const crystal::Crystal& crystal, crystal::Medium medium,
                           const Demand& demand, double frequency, const std::vector<Vec2>& points);

/// Collective: raises the degree until the lowest `accurate` + 1 frequencies are within the
/// tolerance of those of a higher degree, at the probe points. Throws Error if they never are.
std::unique_ptr<TileSolver> converged_tile_solver(const parallel::Communicator& comm,
                                                  const crystal::Crystal& crystal,
                                                  crystal::Medium medium, Index bands,
                                                  Index accurate, const Demand& demand);

}  // namespace gyrowave::bands
