// A large part of the spectrum of a Hermitian band matrix, on one rank.
#pragma once

#include "gyrowave/banded/band_operator.hpp"
#include "gyrowave/core/dense.hpp"

namespace gyrowave::banded {

/// The eigenpairs with these indices in the ascending spectrum, with orthonormal vectors. For a
/// band of width w, LAPACK's band reduction gives the eigenvalues and inverse iteration the
/// vectors, in O(n² w²). If the band is wide, or the iteration fails, LAPACK's dense solver does it
/// in O(n³).
GeneralEigen hermitian_pairs(const BandOperator& a, Range places);

}  // namespace gyrowave::banded
