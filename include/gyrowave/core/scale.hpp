// What an eigenvalue stands for.
#pragma once

#include "gyrowave/core/types.hpp"

namespace gyrowave {

/// An eigenvalue is ω², and is shown as the frequency ωa/2πc; or, in an imported model, it may be
/// an energy, and is shown as it is. The code says "frequency" for both.
struct Scale {
  bool energies = false;

  Complex frequency(Complex eigenvalue) const {
    return energies ? eigenvalue : to_frequency(eigenvalue);
  }
  Vector frequencies(const Vector& eigenvalues) const {
    return energies ? eigenvalues : Vector(eigenvalues.unaryExpr(&to_frequency));
  }
  Complex eigenvalue(Complex frequency) const {
    return energies ? frequency : kTwoPi * kTwoPi * frequency * frequency;
  }
  /// The derivative of the eigenvalue with respect to the frequency.
  double slope(double frequency) const { return energies ? 1 : 2 * kTwoPi * kTwoPi * frequency; }
  /// The group velocity over the frequency's slope in k: waves go as exp(iωt), electrons as
  /// exp(−iEt).
  double velocity_factor() const { return energies ? 1 : -kTwoPi; }
};

/// A rectangle of the complex plane that holds the eigenvalues ω².
struct SpectralBounds {
  Interval real;
  double imaginary = 0;  ///< the largest |Im ω²|
};

}  // namespace gyrowave
