// Local minimisation, with and without gradients. PETSc's optimisation library, TAO, cannot be
// used: it has no solvers in a build with complex scalars.
#pragma once

#include <functional>

#include "gyrowave/core/types.hpp"

namespace gyrowave {

/// A point of the plane, and the function's value there.
struct PlaneMinimum {
  Vec2 point;
  double value = 0;
};

/// Nelder-Mead search for a local minimum of f, which may have kinks. It starts from a triangle
/// of side `size`, and ends when the triangle is smaller than `resolution`.
PlaneMinimum minimise_in_plane(const std::function<double(const Vec2&)>& f, const Vec2& start,
                               double size, double resolution);

/// A function to minimise, together with the current point of the search. The point may lie on a
/// curved manifold, such as that of the unitary matrices. The minimiser never sees it: it handles
/// only steps and gradients, which are real vectors with the same meaning at every point.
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

/// The record of a minimisation.
struct Convergence {
  std::vector<double> history;  ///< the value at the start and after each iteration
  bool converged = false;
};

/// Preconditioned L-BFGS, a quasi-Newton method, with a backtracking line search. It has converged
/// when an iteration lowers the value by less than `tolerance`, and the gradient predicts little
/// more. `dimension` is the number of unknowns, and `iterations` the most that are made.
Convergence minimise_lbfgs(Objective& objective, Index dimension, double tolerance, int iterations);

/// Steepest descent with the step −rate × gradient. It has converged when an iteration changes the
/// value by less than `tolerance`.
Convergence minimise_fixed_step(Objective& objective, Index dimension, double rate,
                                double tolerance, int iterations);

}  // namespace gyrowave
