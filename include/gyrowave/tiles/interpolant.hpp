// A tile's matrix across a band of frequencies, from its values at a few.
#pragma once

#include <functional>
#include <optional>

#include "gyrowave/core/chebyshev_nodes.hpp"

namespace gyrowave::tiles {

/// The matrix has poles where the determinant of the tile's interior vanishes. The determinant, and
/// the matrix times it, have none, so both are interpolated by polynomials on Chebyshev points.
class Interpolant {
 public:
  struct Sample {
    Matrix matrix;
    Complex log_determinant;
  };

  Interpolant(Interval band, Index count, const std::function<Sample(double)>& sample);

  /// Empty near a pole, and wherever the entries may be off by more than `tolerance`.
  std::optional<Matrix> at(double frequency, double tolerance) const;

 private:
  ChebyshevNodes nodes_;
  Vector determinants_;  // over the first
  Matrix values_;        // a column a node
  Index rows_ = 0;
  double tail_ = 0;  // the largest entry of the last Chebyshev coefficient
};

}  // namespace gyrowave::tiles
