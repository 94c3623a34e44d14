// Marzari-Vanderbilt minimisation of the spread.
#pragma once

#include "gyrowave/wannier/spread.hpp"
#include "gyrowave/wannier/symmetry.hpp"

namespace gyrowave::wannier {

/// Preconditioned L-BFGS, or the paper's steepest descent with a fixed step.
enum class Minimiser { kLbfgs, kDescent };

struct MinimiserSettings {
  Minimiser method = Minimiser::kLbfgs;
  double step = 0.1;         ///< the step length of kDescent (α in the paper)
  double tolerance = 1e-10;  ///< converged when an iteration lowers the spread by less, in a²
  int max_iterations = 50000;
};

/// Minimises the total spread by multiplying each mixing[k] by a unitary matrix from the right.
/// Returns the spread at the start and after each iteration, and throws Error if it does not
/// converge.
///
/// `overlaps` are those of the states before mixing, and `guides` are rough centres of the
/// functions (see `moments`). If `symmetry` is given, the initial `mixing` must have it, and every
/// step preserves it.
std::vector<double> localise(const Overlaps& overlaps, const std::vector<Vec2>& guides,
                             const MinimiserSettings& settings, std::vector<Matrix>& mixing,
                             const OrbitalSymmetry* symmetry = nullptr);

}  // namespace gyrowave::wannier
