// Two minimisers. PETSc's TAO registers no solver in a complex-scalar build, so they live here.
#pragma once

#include <functional>

#include "gyrowave/core/types.hpp"

namespace gyrowave {

struct PlaneMinimum {
  Vec2 point;
  double value = 0;
};

/// Nelder-Mead search for a local minimum of f, which may have kinks. It starts from a triangle
/// of side `size`, and ends when the triangle is smaller than `resolution`.
PlaneMinimum minimise_in_plane(const std::function<double(const Vec2&)>& f, const Vec2& start,
                               double size, double resolution);

/// A function on a manifold whose tangent spaces are all identified with one real vector space.
class Objective {
 public:
  virtual ~Objective() = default;
  /// The value and gradient at the current point moved by `step`.
  virtual double evaluate(const RealVector& step, RealVector& gradient) = 0;
  /// Makes the point of the last evaluation the current one.
  virtual void accept() = 0;
  /// An approximate inverse Hessian times v.
  virtual RealVector precondition(const RealVector& v) const = 0;
};

struct Convergence {
  std::vector<double> history;  ///< the value at the start and after each iteration
  bool converged = false;
};

/// Preconditioned L-BFGS. It converges when an iteration gains less than `tolerance`.
Convergence minimise_lbfgs(Objective& objective, Index dimension, double tolerance, int iterations);

/// Steepest descent with the step −rate × gradient, and the same test of convergence.
Convergence minimise_fixed_step(Objective& objective, Index dimension, double rate,
                                double tolerance, int iterations);

}  // namespace gyrowave
