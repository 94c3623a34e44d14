#include "gyrowave/model/positivity.hpp"

#include <utility>
#include "gyrowave/core/dense.hpp"
#include "gyrowave/model/bulk.hpp"

namespace gyrowave::model {

// The lowest eigenvalue is concave in the matrix, so on a square of the zone that of the bilinear
// interpolant is no less than at the corners. N(k) departs from the interpolant by at most
// curvature_bound × side². Squares on which this proves nothing are quartered.
bool is_semidefinite(const Hoppings& hoppings) {
  constexpr int kDeepest = 30;
  constexpr Index kZone = Index{1} << kDeepest;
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
