// The plane-wave basis, and products with periodic functions in it.
#pragma once

#include "gyrowave/bands/product_grid.hpp"
#include "gyrowave/core/lattice.hpp"

namespace gyrowave::bands {

/// The waves exp(iG·r)/√area with |G| ≤ 2π resolution, by ascending |G|. The set does not depend
/// on k, and has every symmetry of the lattice. Products on its FFT grid are free of aliasing.
class PlaneWaves {
 public:
  PlaneWaves(const Lattice& lattice, double resolution);

  const Lattice& lattice() const { return lattice_; }
  Index size() const { return std::ssize(harmonics_); }
  /// The G of each wave, as integer multiples of the reciprocal vectors.
  const std::vector<Cell>& harmonics() const { return harmonics_; }
  /// k + G in Cartesian components, a row per wave.
  RealMatrix wave_vectors(const Vec2& k) const;

  /// The grid on which a function must be sampled for multiplier().
  Cell sampling_shape() const { return {2 * grid_shape_.m, 2 * grid_shape_.n}; }
  ProductGrid make_grid() const { return {grid_shape_, extent_, harmonics_}; }
  /// Prepares a periodic function f for products on a ProductGrid. Scattering u, multiplying by the
  /// result point by point and gathering gives the convolution Σ f(G − G′) u(G′).
  Vector multiplier(const Vector& samples) const;

  /// The coefficients of exp(−ig·r) u, for each column u.
  Matrix shifted(const Matrix& u, Cell g) const;

 private:
  Lattice lattice_;
  Cell extent_;  // the largest component of a G along each reciprocal vector
  Cell grid_shape_;
  std::vector<Cell> harmonics_;
};

/// About how many plane waves a resolution takes.
double plane_wave_count(const Lattice& lattice, double resolution);

}  // namespace gyrowave::bands
