// The Chebyshev series of the propagator, docs/conventions.md (8): its coefficients and length.
#pragma once

#include "gyrowave/core/types.hpp"

namespace gyrowave::evolve {

/// J₀(x), …, J_{count−1}(x), for x ≥ 0.
RealVector bessel_sequence(double x, Index count);

/// exp(tA) = Σ cₙ(t) Pₙ((A + shift)/radius), for a matrix whose spectrum lies in a rectangle. The
/// Pₙ are the polynomials that give φₙ in (8), where the shift is σ and the radius is ρ.
class Series {
 public:
  /// The cheapest series for eigenvalues with |Im| ≤ omega and −damping − growth ≤ Re ≤ growth.
  Series(double omega, double growth, double damping, double tolerance);

  double radius() const { return radius_; }
  double shift() const { return shift_; }
  /// The largest factor by which Pₙ can grow from one n to the next, within the rectangle.
  double ratio() const { return ratio_; }
  double tolerance() const { return tolerance_; }
  /// The longest time for one sum. Over longer times the terms would cancel, and lose accuracy.
  double longest_step() const { return longest_; }

  /// The number of terms that bring the error at time t under the tolerance.
  Index terms(double t) const;
  /// c₀(t), …, c_{count−1}(t).
  RealVector coefficients(double t, Index count) const;
  /// Their derivatives with respect to time.
  RealVector rates(double t, Index count) const;

 private:
  double radius_ = 0;
  double shift_;
  double ratio_ = 1;
  double tolerance_;
  double longest_ = 0;
};

}  // namespace gyrowave::evolve
