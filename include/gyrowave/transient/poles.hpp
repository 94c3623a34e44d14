// The dispersion of a device's ferrites as a sum of simple poles, each of which adds a field to the
// state.
#pragma once

#include "gyrowave/tiles/elements/medium.hpp"

namespace gyrowave::transient {

/// At any point, each of ν + η and ν − η is a constant plus residue/(ω − pole). A sharp ferrite has
/// the poles ±2π(f₀ + fₘ), and the flank of a super-Gaussian has all those down to ±2πf₀. Where
/// there are too many, each is shared between its two neighbours in a short list. The shares are
/// positive, so the material stays passive and no wave can grow.
class FerritePoles {
 public:
  /// It refers to the palette. Throws InputError if the sum would be inaccurate within the window.
  FerritePoles(const tiles::Palette& palette, Interval window);

  /// Their number is even.
  const std::vector<Complex>& poles() const { return poles_; }
  /// The constant for the term 0, and then the residue at each pole. Its `weight` is ε.
  tiles::Coefficients term(Index which, const tiles::Kind& kind, int body, const Vec2& r) const;

 private:
  using Samples = std::array<Complex, 3>;

  /// The terms of a function with one pole, from its values at `omegas_`, where they equal it.
  Vector terms_of(const Samples& values) const;
  /// The largest error in the inner part of the window, for the function residue/(ω − pole).
  double error_for(Complex pole, double residue, Interval window) const;

  std::vector<Complex> poles_;  // ascending in their real parts
  std::array<double, 3> omegas_{};
  std::vector<tiles::Medium> media_;  // at those
};

}  // namespace gyrowave::transient
