// Operators in the basis of Wannier functions.
#pragma once

#include "gyrowave/model/lattice_model.hpp"
#include "gyrowave/wannier/orbitals.hpp"

namespace gyrowave::model {

/// The untruncated N(k) = U† diag(ω²) U at each mesh point, with the orbitals' mixing U(k).
std::vector<Matrix> band_matrices(const wannier::Orbitals& orbitals);

/// The Fourier transform N(R) of band_matrices, without the hoppings that the pattern leaves out.
/// For orbitals of the reference medium it is the paper's 𝕃. It is exactly Hermitian.
Hoppings band_hoppings(const wannier::Orbitals& orbitals, const Hoppings& pattern);

/// Collective: the paper's 𝕄 = ⟨w|𝓜·∇w⟩, docs/conventions.md (5), within the pattern.
Hoppings magnetic_hoppings(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                           const bands::ReducedBasis& solver, const wannier::Orbitals& orbitals,
                           const Hoppings& pattern);

}  // namespace gyrowave::model
