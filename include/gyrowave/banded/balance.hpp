// A diagonal similarity that makes the eigenvalues of a non-Hermitian band matrix well conditioned.
#pragma once

#include <optional>
#include "gyrowave/banded/band_operator.hpp"

namespace gyrowave::banded {

/// The balanced matrix is D⁻¹ A D. The unknowns come in blocks, and unknown p of block n has
/// D = exp(n rates[p] + offsets[p]), up to a constant. Coupled unknowns have the same rate. D may
/// span thousands of orders of magnitude, so only its logarithm is ever formed.
struct Balance {
  RealVector rates = {};  ///< empty if D = 1
  RealVector offsets = {};
  bool hermitian = false;                  ///< whether the balanced matrix is
  std::optional<Interval> imaginary = {};  ///< holds the imaginary parts of all eigenvalues

  bool is_identity() const { return rates.size() == 0; }
  /// D^(−power) A D^power. For the adjoint of the balanced matrix, apply the power −1 to A†.
  BandOperator applied(const BandOperator& a, double power = 1) const;
  /// Collective: the unit eigenvector of A that belongs to an eigenpair of the balanced matrix.
  /// The eigenvalues of A are of order 1.
  Vector restored(const Partition& partition, const BandOperator& a, Complex value,
                  const Vector& vector) const;
};

}  // namespace gyrowave::banded
