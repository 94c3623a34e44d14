// The topology of sets of bands that the user chooses: Wilson loops and valley Chern numbers.
#pragma once

#include "gyrowave/bands/bands.hpp"

namespace gyrowave::bands {

inline bool has_band_sets(const Settings& settings) {
  return !settings.wilson_bands.empty() || !settings.valley_bands.empty();
}

/// Throws InputError for what can be refused before any band is solved. `available` is the number
/// of bands: bands.count, or all those of a lattice model, which is then `complete`.
void check_band_sets(const Settings& settings, const Lattice& lattice, Index available,
                     bool complete);

/// Collective: surveys the lowest `count` bands, and fills in `survey`, `wilson_sets` and
/// `valleys`. Throws InputError if a set touches a band outside it.
void survey_with_sets(const parallel::Communicator& comm, const zone::BlochSolver& solver,
                      const Settings& settings, Index count, Reporter& reporter, Bands& bands);

/// Writes the groups /wilson_sets and /valleys, if there are such results.
void write_band_sets(io::File& file, const Bands& bands);

}  // namespace gyrowave::bands
