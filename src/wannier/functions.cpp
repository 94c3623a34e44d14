#include "gyrowave/wannier/functions.hpp"

#include <array>

namespace gyrowave::wannier {
namespace {

/// Lagrange weights of the nodes −1, 0, 1 and 2, at t.
std::array<double, 4> cubic_weights(double t) {
  return {-t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2, -(t + 1) * t * (t - 2) / 2,
          (t + 1) * t * (t - 1) / 6};
}

}  // namespace

Complex Functions::at(Index orbital, const Vec2& fraction) const {
  const Vec2 sample = (fraction.array() + static_cast<double>(radius) + 0.5) * kSamples;
  const Cell below = Cell::nearest(sample.array().floor());
  const auto along_a1 = cubic_weights((sample - below.vec())[0]);
  const auto along_a2 = cubic_weights((sample - below.vec())[1]);
  Complex sum = 0;
  for (Index j = 0; j < 4; ++j) {
    for (Index i = 0; i < 4; ++i) {
      const Cell node = below + Cell{i - 1, j - 1};
      if (std::min(node.m, node.n) < 0 || std::max(node.m, node.n) >= points()) continue;
      sum += along_a1[i] * along_a2[j] * values[orbital](node.m, node.n);
    }
  }
  return sum;
}

}  // namespace gyrowave::wannier
