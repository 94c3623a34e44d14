// Gaussian trial orbitals: the first guess at Wannier functions, onto which bands are projected.
#pragma once

#include "gyrowave/bands/reduced_basis.hpp"
#include "gyrowave/crystal/symmetry.hpp"

namespace gyrowave::wannier {

/// The function rˡ cos(l (θ − angle)) exp(−r²/(2 width²)), in polar coordinates about `centre`.
struct Trial {
  Vec2 centre = Vec2::Zero();
  int l = 0;
  double angle = 0;
  double width = 0;
};

/// A set of trial orbitals that the crystal's symmetries map into each other, such as px and py.
using Shell = std::vector<Trial>;

/// The shells on the rods, in the voids between them and halfway between neighbours: s first,
/// then p and d, and the rods before the other sites.
std::vector<Shell> candidate_shells(const crystal::Crystal& crystal);

std::vector<bands::LocalFunction> functions_of(const std::vector<Trial>& trials);

/// The plane-wave coefficients of the trials' Bloch sums at k, one in each column, not normalised.
Matrix bloch_sums(const bands::PlaneWaves& waves, const std::vector<Trial>& trials, const Vec2& k);

/// Collective: ⟨band|trial⟩ at each of the states, with the trials normalised.
std::vector<Matrix> project(const parallel::Communicator& comm, const bands::CrystalSolver& solver,
                            const std::vector<zone::BlochStates>& states,
                            const std::vector<Trial>& trials);

}  // namespace gyrowave::wannier
