// Eigenpairs of a banded matrix, through SLEPc. Nothing here is collective.
#pragma once

#include "gyrowave/core/dense.hpp"
#include "gyrowave/strip/band_matrix.hpp"

namespace gyrowave::strip {

/// A rectangle of the complex plane.
struct Box {
  Interval real;
  Interval imaginary;
};

/// Every eigenpair, by SLEPc's dense solver.
GeneralEigen whole_spectrum(const BandMatrix& a, bool hermitian);

/// Every eigenpair in the box, by shift-invert Krylov-Schur. A box that holds many is cut up.
/// Throws Error if the iteration does not converge.
GeneralEigen spectrum_in(const BandMatrix& a, bool hermitian, const Box& box);

}  // namespace gyrowave::strip
