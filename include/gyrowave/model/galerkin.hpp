// Operators in the basis of Wannier functions.
#pragma once

#include "gyrowave/model/lattice_model.hpp"
#include "gyrowave/wannier/orbitals.hpp"

namespace gyrowave::model {

/// At each mesh point, the operator that the orbitals' Bloch modes diagonalise.
std::vector<Matrix> band_matrices(const wannier::Orbitals& orbitals);

/// The hoppings, within the pattern, of the operator that the orbitals' Bloch modes diagonalise:
/// the paper's 𝕃 if they are those of the reference medium. Hermitian to the last bit.
Hoppings band_hoppings(const wannier::Orbitals& orbitals, const Hoppings& pattern);

/// Collective: the paper's 𝕄 = ⟨w|𝓜·∇w⟩, docs/conventions.md (5), within the pattern.
Hoppings magnetic_hoppings(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                           const bands::ReducedBasis& solver, const wannier::Orbitals& orbitals,
                           const Hoppings& pattern);

}  // namespace gyrowave::model
