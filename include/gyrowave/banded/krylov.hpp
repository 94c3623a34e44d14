// The calls to SLEPc: its dense solver, and its Krylov-Schur method in shift-and-invert mode.
#pragma once

#include <optional>
#include "gyrowave/banded/band_lu.hpp"
#include "gyrowave/core/dense.hpp"

namespace gyrowave::banded {

/// Not collective: every eigenpair, by hermitian_pairs if the matrix is Hermitian, and otherwise by
/// SLEPc's dense solver.
GeneralEigen whole_spectrum(const BandOperator& a, bool hermitian);

/// A search for the eigenvalues in a disc around a shift. They are those of (A − shift)⁻¹ whose
/// modulus exceeds 1 / radius.
struct DiscSearch {
  const Partition& partition;
  const Factors& lu;  ///< of A − shift
  bool hermitian;
  double radius;  ///< of the disc around the shift
  Index wanted;   ///< the most eigenvalues to look for

  /// Collective: one Krylov-Schur run on (A − shift)⁻¹, with the invariant subspace `known`
  /// deflated. It stops when it has `wanted` new eigenvalues or meets one outside the disc, and
  /// returns the vectors that they add to the subspace. Empty if neither happens within a few
  /// restarts.
  std::optional<Matrix> run(const Matrix& known, const Vector& start) const;
};

}  // namespace gyrowave::banded
