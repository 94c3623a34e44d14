// The grid on which plane waves are multiplied by periodic functions.
#pragma once

#include "gyrowave/bands/fft.hpp"

namespace gyrowave::bands {

/// A pruned two-dimensional FFT. The plane waves occupy only about half of the grid's columns, so
/// the transforms along the other columns are skipped. The occupied columns are stored from index
/// 0, which multiplies the values on the grid by a fixed phase; gather() removes it again.
class ProductGrid {
 public:
  /// No harmonic has a component larger in modulus than that of `extent`.
  ProductGrid(Cell shape, Cell extent, const std::vector<Cell>& harmonics);

  /// In the order of a FourierGrid of the same shape.
  Eigen::Map<Vector> values() { return {values_.get(), size_}; }
  /// Puts the function with these coefficients on the grid.
  void scatter(const Eigen::Ref<const Vector>& coefficients);
  /// The plane-wave coefficients of the function on the grid, times the number of grid points.
  Vector gather();

 private:
  Index size_;
  std::vector<Index> slots_;  // each harmonic's index in waves_in_ and waves_out_
  // scatter() goes through the first three arrays, and gather() through the last three. They are
  // separate so that the zero padding of the first two is never overwritten.
  FftArray waves_in_;
  FftArray columns_in_;
  FftArray values_;
  FftArray columns_out_;
  FftArray waves_out_;
  std::vector<FftPlan> plans_;  // from each array to the next
};

}  // namespace gyrowave::bands
