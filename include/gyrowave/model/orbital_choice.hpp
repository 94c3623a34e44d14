// How many orbitals a stable model has, which bands they match, and where they start.
#pragma once

#include "gyrowave/model/model.hpp"

namespace gyrowave::model {

/// Collective: how many bands a model should match: all those below the crystal's main gap, and the
/// one above it. The main gap is the widest, relative to its frequency, of the low gaps that have a
/// non-zero Chern number. If none has, it is the lowest gap.
Index bands_around_main_gap(bands::SolverCache& solvers, Index mesh);

/// Collective: the same for the gap that holds this frequency. Throws InputError if none does.
Index bands_around_gap_at(bands::SolverCache& solvers, double frequency, Index mesh);

/// What the disentanglement starts from.
struct Start {
  Index kept = 0;  ///< how many of the lowest bands are matched
  std::vector<wannier::Trial> trials;
};

/// Collective: chooses the matched bands and the trial orbitals, where the settings leave them
/// open. Throws InputError if it finds no trials that span those bands all over the zone. `survey`
/// must cover `settings.orbitals` bands.
Start choose_start(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                   const bands::CrystalSolver& solver, const zone::Survey& survey,
                   const Settings& settings);

/// Warns if the orbitals lack some of the crystal's symmetries.
void warn_of_lost_symmetry(const crystal::Crystal& crystal,
                           const wannier::OrbitalSymmetry& symmetry, Reporter& reporter);

}  // namespace gyrowave::model
