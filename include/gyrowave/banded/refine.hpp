// Accurate eigenpairs of a non-Hermitian band matrix that no single Balance makes well conditioned.
//
// Under the skin effect, the eigenvalues are exponentially sensitive to any coupling between the
// two ends of the matrix. A dense solver's rounding errors create such a coupling. Those of
// elimination within the band stay in the band, and do no such harm. Elimination also commutes with
// every diagonal similarity, so it acts as if the matrix had been balanced for each eigenvalue
// separately.
#pragma once

#include "gyrowave/banded/sensitivity.hpp"

namespace gyrowave::banded {

/// Not collective. `pairs` is the whole spectrum of a normalised matrix, from a dense solver. The
/// eigenvalues with the indices `inaccurate` are found again as zeros of det(A − z), by the
/// Ehrlich-Aberth iteration, and get new vectors and error bounds. If that does not make them much
/// better, or would take far longer than the dense solver did, nothing changes.
void refine_spectrum(const BandOperator& a, const BandOperator& adjoint,
                     std::vector<Index> inaccurate, GeneralEigen& pairs, Sensitivity& sensitivity);

}  // namespace gyrowave::banded
