// Wannier functions sampled in real space.
#pragma once

#include "gyrowave/core/lattice.hpp"

namespace gyrowave::wannier {

/// The Wannier functions of the home cell (R = 0), sampled over the cells −radius..radius along
/// each lattice vector. Sample i lies at the fraction i/kSamples − radius − ½ of that vector.
struct Functions {
  static constexpr Index kSamples = 32;  ///< per cell, along each lattice vector

  Index radius = 0;
  std::vector<Matrix> values;  ///< one for each orbital; the row index runs along a₁

  /// The number of samples along each lattice vector.
  Index points() const { return (2 * radius + 1) * kSamples; }
  /// The value at these fractions of the lattice vectors, by cubic interpolation; zero outside.
  Complex at(Index orbital, const Vec2& fraction) const;
};

}  // namespace gyrowave::wannier
