// Counting the eigenvalues of a normalised Hermitian problem. By Sylvester's law of inertia,
// A − value has as many negative pivots as A has eigenvalues below the value.
#pragma once

#include "gyrowave/banded/eigensolver.hpp"

namespace gyrowave::banded {

/// There are `below` eigenvalues below the value `at`.
struct Count {
  double at = 0;
  Index below = 0;
};

/// The largest multiplier that an elimination may meet by chance, which does no harm. Where the
/// eigenvalues form a continuum, the smallest of n pivots is about 1/n.
inline double growth_by_chance(Index size) {
  constexpr double kMargin = 100;
  return kMargin * static_cast<double>(size);
}

// Both are collective. The elimination does not pivot, so a count is unreliable within about 1e-7
// of a value that makes pivots vanish, such as a highly degenerate eigenvalue or a diagonal entry.

/// Empty if the count is unreliable.
std::optional<Count> count_at(const Eigenproblem& problem, double value);

/// The count at the value if it is reliable, or else a little above it (way = 1) or below (−1).
Count count_near(const Eigenproblem& problem, double value, int way);

}  // namespace gyrowave::banded
