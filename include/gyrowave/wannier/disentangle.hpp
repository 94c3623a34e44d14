// Wannier functions of bands that are entangled with higher ones, after Souza, Marzari and
// Vanderbilt.
#pragma once

#include "gyrowave/wannier/localise.hpp"
#include "gyrowave/wannier/orbitals.hpp"

namespace gyrowave::wannier {

/// Collective: one Wannier function for each trial orbital, with the given symmetry, mixed from all
/// the solver's bands. The lowest `kept` bands are frozen: the functions span them exactly. The
/// mesh must include Γ.
Orbitals disentangle(const parallel::Communicator& comm, const bands::CrystalSolver& solver,
                     const zone::Mesh& mesh, const std::vector<Trial>& trials, Index kept,
                     const OrbitalSymmetry& symmetry, const MinimiserSettings& settings);

}  // namespace gyrowave::wannier
