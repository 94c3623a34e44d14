// How many orbitals a stable model has, which bands they match, and where they start.
#pragma once

#include "gyrowave/model/model.hpp"

namespace gyrowave::model {

/// Collective: the bands that a model should match, up to the one above the crystal's main gap.
/// That is the widest with a Chern number among the lowest gaps, or else the lowest.
Index bands_around_main_gap(bands::SolverCache& solvers, Index mesh);

/// Collective: the same for the gap that holds this frequency. Throws InputError if none does.
Index bands_around_gap_at(bands::SolverCache& solvers, double frequency, Index mesh);

struct Start {
  Index kept = 0;
  std::vector<wannier::Trial> trials;
};

/// Collective: trials that span the kept bands all over the zone. Throws InputError if there are
/// none. `survey` has as many bands as there are to be orbitals.
Start choose_start(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                   const bands::ReducedBasis& solver, const zone::Survey& survey,
                   const Settings& settings);

/// Warns if the orbitals lack some of the crystal's symmetries.
void warn_of_lost_symmetry(const crystal::Crystal& crystal,
                           const wannier::OrbitalSymmetry& symmetry, Reporter& reporter);

}  // namespace gyrowave::model
