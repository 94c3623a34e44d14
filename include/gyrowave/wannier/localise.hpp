// Marzari-Vanderbilt minimisation of the spread.
#pragma once

#include "gyrowave/wannier/spread.hpp"
#include "gyrowave/wannier/symmetry.hpp"

namespace gyrowave::wannier {

enum class Minimiser { kLbfgs, kDescent };

struct MinimiserSettings {
  Minimiser method = Minimiser::kLbfgs;
  double step = 0.1;  ///< the paper's α, for kDescent
  double tolerance = 1e-10;
  int max_iterations = 50000;
};

/// Rotates the columns of each mixing[k] among themselves to minimise the total spread, and
/// returns that spread at the start and after each iteration. `overlaps` are those of the unmixed
/// states. A symmetry that the start has is kept, if it is given. Throws Error if it does not
/// converge.
std::vector<double> localise(const Overlaps& overlaps, const std::vector<Vec2>& guides,
                             const MinimiserSettings& settings, std::vector<Matrix>& mixing,
                             const OrbitalSymmetry* symmetry = nullptr);

}  // namespace gyrowave::wannier
