// Two-dimensional FFTs on a grid over the unit cell.
#pragma once

#include <memory>

#include "gyrowave/core/types.hpp"

struct fftw_plan_s;

namespace gyrowave::bands {

/// A buffer of shape.m × shape.n values, first index fastest, that transforms in place.
class FourierGrid {
 public:
  explicit FourierGrid(Cell shape);

  Cell shape() const { return shape_; }
  Index size() const { return shape_.m * shape_.n; }
  /// Where the coefficient of the reciprocal vector g lies.
  Index slot(Cell g) const { return wrap(g.m, shape_.m) + shape_.m * wrap(g.n, shape_.n); }
  /// The shortest reciprocal vector that belongs to a slot.
  Cell harmonic(Index slot) const;
  Eigen::Map<Vector> values() { return {data_.get(), size()}; }

  /// Coefficients to values: Σ c(G) exp(iG·r).
  void to_space();
  /// Values to size() times the coefficients.
  void to_waves();

  /// The least size from n upwards that FFTW transforms quickly.
  static Index fast_size(Index n);

 private:
  using Plan = std::unique_ptr<fftw_plan_s, void (*)(fftw_plan_s*)>;
  Plan plan(int sign);

  Cell shape_;
  std::unique_ptr<Complex, void (*)(void*)> data_;
  Plan backward_;
  Plan forward_;
};

}  // namespace gyrowave::bands
