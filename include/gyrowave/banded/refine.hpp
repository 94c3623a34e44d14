// Accurate eigenpairs of a band matrix whose skin effect no single balance removes.
//
// A dense solver's rounding couples the two ends of the matrix, to which such eigenvalues are
// exponentially sensitive. Elimination within the band perturbs only entries of the band, to which
// they are not, and it commutes with every diagonal similarity. It therefore acts as if the matrix
// had been balanced for each eigenvalue on its own.
#pragma once

#include "gyrowave/banded/sensitivity.hpp"

namespace gyrowave::banded {

/// Not collective. `pairs` is the whole spectrum of a normalised matrix, from a dense solver. Those
/// at the places `poor` are found again as zeros of det(A − z), by the Ehrlich-Aberth iteration,
/// and get new vectors and error bounds. If that does not make them much better, or would take far
/// longer than the dense solver did, nothing changes.
void refine_spectrum(const BandOperator& a, const BandOperator& adjoint, std::vector<Index> poor,
                     GeneralEigen& pairs, Sensitivity& sensitivity);

}  // namespace gyrowave::banded
