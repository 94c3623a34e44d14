// The grid on which plane waves are multiplied by periodic functions.
#pragma once

#include "gyrowave/bands/fft.hpp"

namespace gyrowave::bands {

/// The waves fill about half of each side of the grid, so half of one pass of each FFT is left out.
/// The values on the grid carry a fixed phase, which gather() takes off again.
class ProductGrid {
 public:
  /// `extent` bounds the harmonics.
  ProductGrid(Cell shape, Cell extent, const std::vector<Cell>& harmonics);

  /// In the order of a FourierGrid of the same shape.
  Eigen::Map<Vector> values() { return {values_.get(), size_}; }
  /// Puts the function with these coefficients on the grid.
  void scatter(const Eigen::Ref<const Vector>& coefficients);
  /// The coefficients of what is on the grid, times the grid's size.
  Vector gather();

 private:
  Index size_;
  std::vector<Index> slots_;  // in the waves, which are stored by columns
  // Each way has its own arrays, so that the zeros in those of scatter() stay.
  FftArray waves_in_;
  FftArray columns_in_;
  FftArray values_;
  FftArray columns_out_;
  FftArray waves_out_;
  std::vector<FftPlan> plans_;  // from each of those to the next
};

}  // namespace gyrowave::bands
