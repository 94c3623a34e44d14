// The dispersion of a device's ferrites as a sum of simple poles, each of which adds a field to the
// state.
#pragma once

#include "gyrowave/tiles/elements/medium.hpp"

namespace gyrowave::transient {

/// ν and η are a constant plus Σ residue/(ω − pole). A sharp ferrite has the two poles ±2π(f₀ +
/// fₘ), and that is exact. For super-Gaussians, or for many different ferrites, a few poles spread
/// over the true ones serve within the window.
class FerritePoles {
 public:
  /// It refers to the palette. Throws InputError if the sum would be inaccurate within the window.
  FerritePoles(const tiles::Palette& palette, Interval window);

  /// Their number is even.
  const std::vector<Complex>& poles() const { return poles_; }
  bool are_exact() const { return are_exact_; }
  /// The constant for the term 0, and then the residue at each pole. Its `weight` is ε.
  tiles::Coefficients term(Index which, const tiles::Kind& kind, int body, const Vec2& r) const;

 private:
  std::vector<Complex> poles_;
  bool are_exact_ = true;
  std::vector<tiles::Medium> media_;  // at as many frequencies as there are terms
  Matrix from_samples_;
};

}  // namespace gyrowave::transient
