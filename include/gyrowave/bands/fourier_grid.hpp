// Two-dimensional FFTs on a grid over the unit cell.
#pragma once

#include "gyrowave/bands/fft.hpp"

namespace gyrowave::bands {

/// A buffer of shape.m × shape.n values, first index fastest, that transforms in place.
class FourierGrid {
 public:
  explicit FourierGrid(Cell shape);

  Cell shape() const { return shape_; }
  Index size() const { return shape_.m * shape_.n; }
  /// The index in values() of the coefficient of the reciprocal vector g.
  Index slot(Cell g) const { return wrap(g.m, shape_.m) + shape_.m * wrap(g.n, shape_.n); }
  /// The inverse of slot(): of the vectors that alias to this index, the one with the smallest
  /// components.
  Cell harmonic(Index slot) const;
  Eigen::Map<Vector> values() { return {data_.get(), size()}; }

  /// Replaces the coefficients c(G) by the values Σ c(G) exp(iG·r).
  void to_space() { execute(backward_); }
  /// Replaces the values by the coefficients times size().
  void to_waves() { execute(forward_); }

 private:
  FftPlan plan(int sign) const;

  Cell shape_;
  FftArray data_;
  FftPlan backward_;
  FftPlan forward_;
};

}  // namespace gyrowave::bands
