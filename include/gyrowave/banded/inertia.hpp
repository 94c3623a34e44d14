// Counting the eigenvalues of a normalised Hermitian problem by the signs of its pivots.
#pragma once

#include "gyrowave/banded/eigensolver.hpp"

namespace gyrowave::banded {

/// The number of eigenvalues below a value.
struct Count {
  double at = 0;
  Index below = 0;
};

// Both are collective. The elimination does not pivot, so a count is unreliable within about 1e-7
// of a value that makes pivots vanish, such as the energy of a flat band or of an orbital.

/// Empty if the count is unreliable.
std::optional<Count> count_at(const Eigenproblem& problem, double value);

/// The count at the value if it is reliable, or else a little above it (way = 1) or below (−1).
Count count_near(const Eigenproblem& problem, double value, int way);

}  // namespace gyrowave::banded
