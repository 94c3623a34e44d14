// Wannier functions sampled in real space.
#pragma once

#include "gyrowave/core/lattice.hpp"

namespace gyrowave::wannier {

/// The functions of the home cell, over the cells −radius..radius each way. Sample i lies at the
/// fraction i/kSamples − radius − ½ of a lattice vector.
struct Functions {
  static constexpr Index kSamples = 32;

  Index radius = 0;
  std::vector<Matrix> values;  ///< an orbital each; rows along a₁, columns along a₂

  Index points() const { return (2 * radius + 1) * kSamples; }
  /// The value at these fractions of the lattice vectors, by cubic interpolation; zero outside.
  Complex at(Index orbital, const Vec2& fraction) const;
};

}  // namespace gyrowave::wannier
