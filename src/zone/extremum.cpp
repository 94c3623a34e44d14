#include "gyrowave/zone/extremum.hpp"

#include <algorithm>
#include <limits>

namespace gyrowave::zone {
namespace {

constexpr std::size_t kMostStarts = 6;
constexpr double kResolution = 2e-6;

/// The mesh points from which to search, lowest first.
std::vector<Index> promising_points(const Mesh& mesh, const RealVector& values) {
  std::vector<Index> minima;
  const double least = values.minCoeff();
  for (Index point = 0; point < mesh.count(); ++point) {
    Interval around{values[point], values[point]};
    for (Index m = -1; m <= 1; ++m) {
      for (Index n = -1; n <= 1; ++n) {
        const double value = values[mesh.neighbour(point, {m, n})];
        around = {std::min(around.low, value), std::max(around.high, value)};
      }
    }
    // Between mesh points the function falls by no more than it changes from one to the next.
    if (values[point] == around.low && values[point] - around.width() <= least) {
      minima.push_back(point);
    }
  }
  std::ranges::stable_sort(minima, {}, [&](Index point) { return values[point]; });
  // Points with one value are taken for images under a symmetry.
  const auto repeats = [&](Index a, Index b) { return std::abs(values[a] - values[b]) < 1e-8; };
  minima.erase(std::unique(minima.begin(), minima.end(), repeats), minima.end());
  minima.resize(std::min(minima.size(), kMostStarts));
  return minima;
}

}  // namespace

std::vector<PlaneMinimum> minimise_over_zone(const parallel::Communicator& comm,
                                             const BlochSolver& solver, const Mesh& mesh,
                                             const Matrix& frequencies,
                                             const std::vector<Measure>& measures) {
  std::vector<std::pair<std::size_t, Index>> searches;
  for (std::size_t i = 0; i < measures.size(); ++i) {
    RealVector values(mesh.count());
    for (Index point = 0; point < mesh.count(); ++point) {
      values[point] = measures[i](frequencies.col(point));
    }
    for (const Index point : promising_points(mesh, values)) searches.emplace_back(i, point);
  }
  const auto found = comm.map(std::ssize(searches), [&](Index s) {
    const Measure& measure = measures[searches[s].first];
    const PlaneMinimum minimum = minimise_in_plane(
        [&](const Vec2& k) { return measure(solver.scale().frequencies(solver.eigenvalues(k))); },
        mesh.k(searches[s].second), 0.5 / static_cast<double>(mesh.size), kResolution);
    return std::pair(minimum.point, minimum.value);
  });
  std::vector<PlaneMinimum> best(measures.size(),
                                 {Vec2::Zero(), std::numeric_limits<double>::infinity()});
  for (std::size_t s = 0; s < searches.size(); ++s) {
    const auto& [point, value] = found[s];
    PlaneMinimum& least = best[searches[s].first];
    if (value < least.value) least = {solver.lattice().fold(point), value};
  }
  return best;
}

}  // namespace gyrowave::zone
