// The fit of truncated hoppings to a crystal's frequencies.
#pragma once

#include "gyrowave/core/dense.hpp"
#include "gyrowave/model/parameters.hpp"

namespace gyrowave::model {

/// What the fit aims at, on the mesh points that no symmetry relates.
struct FitTarget {
  struct Point {
    Vec2 k;
    HermitianEigen untruncated;  ///< the modes of N(k) before any hopping is dropped
    RealVector omega;            ///< the crystal's, a band an orbital
  };
  std::vector<Point> points;
  Index kept = 0;
  Vector uniform;  ///< the amplitudes of the uniform field, the mode with ω = 0 at Γ
};

/// Least squares for the frequencies, tending to the least largest error, over the hoppings for
/// which ω² and its gradient vanish at Γ. It refers to what it is constructed from.
class Refit {
 public:
  Refit(const Parameters& parameters, const FitTarget& target);

  /// The fitted coordinates. `pull` weighs the angles by which the modes turn away from the
  /// untruncated ones against the relative errors of the frequencies.
  RealVector solve(double pull) const;

  /// The largest angle, in radians, between a kept band's mode and the untruncated modes near it.
  double largest_angle(const RealVector& x) const;

 private:
  void set_weights();
  void set_pull();
  void set_constraints();
  /// The weighted errors of ω, a row a band and a column a point, and their Jacobian, transposed.
  RealMatrix errors(const RealVector& x, RealMatrix* jacobian = nullptr) const;
  /// The x that minimises ½ xᵀHx − bᵀx under the constraints.
  RealVector constrained_minimum(const RealMatrix& h, const RealVector& b) const;

  const Parameters& parameters_;
  const FitTarget& target_;
  RealMatrix weights_;
  RealMatrix pull_matrix_;  // the pull is xᵀAx − 2bᵀx
  RealVector pull_vector_;
  RealMatrix constraints_;  // orthonormal columns, to which x is orthogonal
};

}  // namespace gyrowave::model
