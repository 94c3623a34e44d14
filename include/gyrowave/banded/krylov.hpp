// The calls to SLEPc.
#pragma once

#include <optional>
#include "gyrowave/banded/band_lu.hpp"
#include "gyrowave/core/dense.hpp"

namespace gyrowave::banded {

/// Not collective: every eigenpair, by SLEPc's dense solver, or by hermitian_pairs.
GeneralEigen whole_spectrum(const BandOperator& a, bool hermitian);

struct DiscSearch {
  const Partition& partition;
  const Factors& lu;  ///< of A − shift
  bool hermitian;
  double radius;  ///< of the disc around the shift
  Index wanted;   ///< the most eigenvalues to look for

  /// Collective: one Krylov-Schur run on (A − shift)⁻¹. It returns vectors of the disc that extend
  /// the invariant subspace `known`: all that it finds until it has `wanted` or meets an eigenvalue
  /// outside the disc. Empty if neither happens within a few restarts.
  std::optional<Matrix> run(const Matrix& known, const Vector& start) const;
};

}  // namespace gyrowave::banded
