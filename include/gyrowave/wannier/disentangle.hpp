// Wannier functions of bands that are entangled with higher ones, after Souza, Marzari and
// Vanderbilt.
#pragma once

#include "gyrowave/wannier/localise.hpp"
#include "gyrowave/wannier/orbitals.hpp"

namespace gyrowave::wannier {

/// Collective: as many symmetric functions as there are trials, made from all the solver's bands.
/// They span its lowest `kept` bands exactly. The mesh includes Γ.
Orbitals disentangle(const parallel::Communicator& comm, const bands::ReducedBasis& solver,
                     const zone::Mesh& mesh, const std::vector<Trial>& trials, Index kept,
                     const OrbitalSymmetry& symmetry, const MinimiserSettings& settings);

}  // namespace gyrowave::wannier
