// The fit of truncated hoppings to a crystal's frequencies.
#pragma once

#include "gyrowave/core/dense.hpp"
#include "gyrowave/model/parameters.hpp"

namespace gyrowave::model {

/// The data that the hoppings are fitted to, at the irreducible points of the mesh.
struct FitTarget {
  struct Point {
    Vec2 k;
    HermitianEigen untruncated;  ///< the modes of N(k) before any hopping is dropped
    RealVector omega;  ///< the crystal's ω = 2πf, for as many bands as there are orbitals
  };
  std::vector<Point> points;
  Index kept = 0;  ///< how many of the lowest bands are matched; the others are spare
  Vector uniform;  ///< the amplitudes of the uniform field, the mode with ω = 0 at Γ
};

/// Fits the coordinates x of the hoppings by minimising
///
///     Σ (weighted error of ω)² + regularisation² × P(x).
///
/// The penalty P is about the sum of the squared angles by which the modes have turned away from
/// the untruncated ones. It keeps the Wannier functions a good basis for the field. The errors are
/// reweighted as the fit goes on, so that it tends to minimise the largest one. The lowest ω² and
/// its gradient in k are held at zero at Γ.
///
/// The arguments of the constructor must outlive the object.
class Refit {
 public:
  Refit(const Parameters& parameters, const FitTarget& target);

  /// The fitted coordinates. A larger `regularisation` gives better fields and worse frequencies.
  RealVector solve(double regularisation) const;

  /// How far the fit has turned the modes of the matched bands: the largest angle, in radians,
  /// between such a mode and the span of the untruncated modes of nearly the same frequency.
  double largest_angle(const RealVector& x) const;

 private:
  void set_weights();
  void set_penalty();
  void set_constraints();
  /// The weighted errors of ω: rows are bands, columns are k-points. `jacobian` receives their
  /// derivatives, with a row for each coordinate and a column for each error.
  RealMatrix errors(const RealVector& x, RealMatrix* jacobian = nullptr) const;
  /// The x that minimises ½ xᵀHx − bᵀx under the constraints.
  RealVector constrained_minimum(const RealMatrix& h, const RealVector& b) const;
  /// One Levenberg-Marquardt step on |emphasis × errors|² + strength × P. Updates x and `damping`.
  void take_step(double strength, const RealVector& emphasis, RealVector& x, double& damping) const;
  /// Lawson's reweighting: raises `emphasis` where the matched bands' errors at x are largest.
  void reweight(const RealVector& x, RealVector& emphasis) const;

  const Parameters& parameters_;
  const FitTarget& target_;
  RealMatrix weights_;
  RealMatrix penalty_matrix_;  // A in P(x) = xᵀAx − 2bᵀx + constant
  RealVector penalty_vector_;  // b
  RealMatrix constraints_;     // orthonormal columns, to which x must be orthogonal
};

}  // namespace gyrowave::model
