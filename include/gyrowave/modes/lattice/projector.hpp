// The projector onto all the modes below a frequency, as a Chebyshev series in H = s N s.
#pragma once

#include "gyrowave/evolve/lattice/wave_operator.hpp"

namespace gyrowave::modes {

/// P = ½ erfc((H − λ)/w), a step at the frequency's eigenvalue λ that is rounded over a width w.
/// The width is a small part of the distance from λ to the clean model's nearest band.
class Projector {
 public:
  /// It keeps a reference to the domain, which must lie on one rank.
  Projector(const evolve::Domain& domain, double frequency);

  /// P v, for a vector in the order [row][orbital][column] that is zero on the sites that are held.
  Vector apply(const Vector& v);

 private:
  const evolve::Domain& domain_;
  evolve::WaveOperator operator_;
  RealVector disorder_;  // s
  Interval spectrum_;    // holds all of H's eigenvalues
  RealVector coefficients_;
};

}  // namespace gyrowave::modes
