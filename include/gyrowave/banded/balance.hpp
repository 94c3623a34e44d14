// A diagonal similarity that makes the eigenvalues of a non-Hermitian band matrix well conditioned.
#pragma once

#include <optional>
#include "gyrowave/banded/band_operator.hpp"

namespace gyrowave::banded {

/// A rescaling of the unknowns. It turns A into the balanced matrix D⁻¹ A D, which has the same
/// eigenvalues. The unknowns come in blocks of equal size, and D is diagonal: its entry for unknown
/// p of block n is exp(n rates[p] + offsets[p]), up to a constant. Coupled unknowns have the same
/// rate. D may span thousands of orders of magnitude, so only its logarithm is ever formed.
struct Balance {
  RealVector rates = {};  ///< empty if D = 1
  RealVector offsets = {};
  bool hermitian = false;                  ///< whether the balanced matrix is Hermitian
  std::optional<Interval> imaginary = {};  ///< bounds on the imaginary parts of all eigenvalues

  bool is_identity() const { return rates.size() == 0; }
  /// D^(−power) A D^power. For the adjoint of the balanced matrix, apply the power −1 to A†.
  BandOperator applied(const BandOperator& a, double power = 1) const;
  /// Collective: turns an eigenvector of the balanced matrix into the eigenvector of A, with unit
  /// norm. A must be scaled so that its eigenvalues are of order 1.
  Vector restored(const Partition& partition, const BandOperator& a, Complex value,
                  const Vector& vector) const;
};

}  // namespace gyrowave::banded
