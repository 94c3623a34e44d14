#include "gyrowave/banded/decimation.hpp"

#include "gyrowave/core/error.hpp"

namespace gyrowave::banded {

std::array<Matrix, 2> self_energies(Matrix bulk, Matrix up, Matrix down) {
  constexpr int kMostPasses = 60;  // 2⁶⁰ layers: only a vanishing broadening needs more
  constexpr double kNegligibleCoupling = 1e-15;  // relative, at the rounding level
  constexpr double kTiny = 1e-300;               // avoids 0/0
  const Index size = bulk.rows();
  std::array<Matrix, 2> sums{Matrix::Zero(size, size), Matrix::Zero(size, size)};
  Matrix both(size, 2 * size);
  Matrix stacked(2 * size, size);
  for (int pass = 0; up.norm() * down.norm() > kNegligibleCoupling * bulk.squaredNorm(); ++pass) {
    if (pass == kMostPasses)
      throw Error("the surface Green's function did not converge; raise strip.broadening");
    both << up, down;
    stacked << up, down;
    const Matrix products = stacked * solve(bulk, both);
    sums[0] += products.topRightCorner(size, size);
    sums[1] += products.bottomLeftCorner(size, size);
    bulk -= products.topRightCorner(size, size) + products.bottomLeftCorner(size, size);
    // In a non-Hermitian model one coupling may overflow while the other underflows. Only their
    // product matters, so they are rescaled to equal norms.
    const double balance = std::sqrt((products.topLeftCorner(size, size).norm() + kTiny) /
                                     (products.bottomRightCorner(size, size).norm() + kTiny));
    up = products.topLeftCorner(size, size) / balance;
    down = products.bottomRightCorner(size, size) * balance;
  }
  return sums;
}

}  // namespace gyrowave::banded
