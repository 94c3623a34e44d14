// Gaussian trial orbitals, and the sites of a crystal that can carry them.
#pragma once

#include "gyrowave/bands/reduced_basis.hpp"
#include "gyrowave/crystal/symmetry.hpp"

namespace gyrowave::wannier {

/// rˡ cos l(θ − angle) exp(−r²/2 width²) about `centre`.
struct Trial {
  Vec2 centre = Vec2::Zero();
  int l = 0;
  double angle = 0;
  double width = 0;
};

/// Trial orbitals that the crystal's symmetries map into each other.
using Shell = std::vector<Trial>;

/// The shells on the rods, in the voids between them and halfway between neighbours: s first,
/// then p and d, and the rods before the other sites.
std::vector<Shell> candidate_shells(const crystal::Crystal& crystal);

/// The plane-wave coefficients of the trials' Bloch sums at k, a column each, not normalised.
Matrix bloch_sums(const bands::PlaneWaves& waves, const std::vector<Trial>& trials, const Vec2& k);

/// Collective: ⟨band|trial⟩ at each of the states, with the trials normalised.
std::vector<Matrix> project(const parallel::Communicator& comm, const bands::ReducedBasis& solver,
                            const std::vector<zone::BlochStates>& states,
                            const std::vector<Trial>& trials);

}  // namespace gyrowave::wannier
