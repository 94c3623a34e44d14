// The conversion between a model's eigenvalues and the frequencies that the user sees.
#pragma once

#include "gyrowave/core/types.hpp"

namespace gyrowave {

/// For a photonic crystal an eigenvalue is ω², and the user sees the frequency ωa/2πc. The
/// eigenvalues of an imported model may instead be energies, which the user sees unchanged. The
/// code says "frequency" for what the user sees in either case.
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
  /// The group velocity is this factor times d(frequency)/dk. Its sign differs because waves vary
  /// as exp(+iωt), and electrons as exp(−iEt).
  double velocity_factor() const { return energies ? 1 : -kTwoPi; }
};

/// A rectangle of the complex plane that holds the eigenvalues ω².
struct SpectralBounds {
  Interval real;
  double imaginary = 0;  ///< the largest |Im ω²|
};

}  // namespace gyrowave
