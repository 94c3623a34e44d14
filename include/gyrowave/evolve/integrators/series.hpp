// The Chebyshev series of the propagator, docs/conventions.md (8): its coefficients and length.
#pragma once

#include "gyrowave/core/types.hpp"

namespace gyrowave::evolve {

/// J₀(x), …, J_{count−1}(x), for x ≥ 0.
RealVector bessel_sequence(double x, Index count);

/// exp(tA) = Σ cₙ(t) Pₙ((A + shift)/radius), for a spectrum in a rectangle.
class Series {
 public:
  /// The cheapest series for eigenvalues with |Im| ≤ omega and −damping − growth ≤ Re ≤ growth.
  Series(double omega, double growth, double damping, double tolerance);

  double radius() const { return radius_; }
  double shift() const { return shift_; }
  /// The most by which Pₙ can grow from one n to the next.
  double ratio() const { return ratio_; }
  double tolerance() const { return tolerance_; }
  /// The longest time over which the terms cancel too little to lose accuracy.
  double longest_step() const { return longest_; }

  /// How many terms bring the error at t under the tolerance.
  Index terms(double t) const;
  RealVector coefficients(double t, Index count) const;
  /// Their derivatives in time.
  RealVector rates(double t, Index count) const;

 private:
  double radius_ = 0;
  double shift_;
  double ratio_ = 1;
  double tolerance_;
  double longest_ = 0;
};

}  // namespace gyrowave::evolve
