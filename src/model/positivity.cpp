#include "gyrowave/model/positivity.hpp"

#include <utility>
#include "gyrowave/core/dense.hpp"
#include "gyrowave/model/bulk.hpp"

namespace gyrowave::model {

// Take a square of the zone, and interpolate N(k) bilinearly between its corners. The lowest
// eigenvalue is a concave function of the matrix, so the interpolant's is nowhere below the least
// at the corners. The true N(k) differs from the interpolant by at most curvature_bound × side²,
// which gives a lower bound on the whole square. A square whose bound is negative is split into
// four, until every bound holds or a corner has a negative eigenvalue.
bool is_semidefinite(const Hoppings& hoppings) {
  // Corners have integer coordinates, with kZone across the zone, so that squares can share them.
  // After kDeepest splits, side² is 1e-18 and far below kPositivitySlack.
  constexpr int kDeepest = 30;
  constexpr Index kZone = Index{1} << kDeepest;
  // A limit on time and memory. A model that needs more corners counts as not proved.
  constexpr std::size_t kMostPoints = 2000000;
  const double curvature = curvature_bound(hoppings);
  const double slack = kPositivitySlack * hoppings.at({}).lpNorm<Eigen::Infinity>();
  std::map<Cell, double> lowest;
  const auto lowest_at = [&](Cell node) {
    const auto [entry, fresh] = lowest.try_emplace(node);
    if (fresh) entry->second = eigenvalues_hermitian(bloch_matrix(hoppings, node.vec() / kZone))[0];
    return entry->second;
  };
  std::vector<Cell> squares{{-kZone / 2, -kZone / 2}};
  for (Index side = kZone; !squares.empty(); side /= 2) {
    if (side == 0 || lowest.size() > kMostPoints) return false;
    const auto corners = [](Cell first, Index length) {
      return std::array{first, first + Cell{length, 0}, first + Cell{0, length},
                        first + Cell{length, length}};
    };
    const double margin = curvature * std::pow(static_cast<double>(side) / kZone, 2);
    for (const Cell square : std::exchange(squares, {})) {
      double least = std::numeric_limits<double>::infinity();
      for (const Cell corner : corners(square, side)) least = std::min(least, lowest_at(corner));
      if (least < -slack) return false;
      if (least - margin >= -slack) continue;
      for (const Cell quarter : corners(square, side / 2)) squares.push_back(quarter);
    }
  }
  return true;
}

}  // namespace gyrowave::model
