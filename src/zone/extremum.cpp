#include "gyrowave/zone/extremum.hpp"

#include <algorithm>
#include <limits>

#include "gyrowave/zone/polish.hpp"
#include "gyrowave/zone/sampling.hpp"

namespace gyrowave::zone {
namespace {

constexpr Index kMostStarts = 6;
/// Hoppings of long range give a band many valleys of nearly the same depth.
constexpr Index kMostStartsInAModel = 96;
/// The k-points that a search usually takes.
constexpr Index kPointsPerSearch = 20;
constexpr double kResolution = 2e-6;

/// The mesh points from which to search, lowest first. Values within `alike` count as equal.
std::vector<Index> promising_points(const Mesh& mesh, const RealVector& values, double alike,
                                    Index most) {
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
  const auto repeats = [&](Index a, Index b) { return std::abs(values[a] - values[b]) < alike; };
  minima.erase(std::unique(minima.begin(), minima.end(), repeats), minima.end());
  minima.resize(std::min(std::ssize(minima), most));
  return minima;
}

}  // namespace

PlaneMinimum minimise_near(const BlochSolver& solver, const Measure& measure, const Vec2& start,
                           const Vec2& step, double variation) {
  const auto at = [&](const Vec2& k) {
    return measure(solver.scale().frequencies(solver.eigenvalues(k)));
  };
  if (!is_exact(solver)) return minimise_in_plane(at, start, step.minCoeff() / 2, kResolution);
  return polish_minimum(at, start, step, variation, solver.hopping_bounds()->noise);
}

std::vector<PlaneMinimum> minimise_over_zone(const parallel::Communicator& comm,
                                             const BlochSolver& solver, const Mesh& mesh,
                                             const Matrix& frequencies,
                                             const std::vector<Measure>& measures) {
  std::vector<PlaneMinimum> best(measures.size(),
                                 {Vec2::Zero(), std::numeric_limits<double>::infinity()});
  std::vector<double> variations(measures.size());
  std::vector<std::pair<std::size_t, Index>> searches;
  for (std::size_t i = 0; i < measures.size(); ++i) {
    RealVector values(mesh.count());
    for (Index point = 0; point < mesh.count(); ++point) {
      values[point] = measures[i](frequencies.col(point));
    }
    Index lowest = 0;
    variations[i] = values.maxCoeff() - values.minCoeff(&lowest);
    double alike = 1e-8;
    Index most = kMostStarts;
    if (is_exact(solver)) {
      const double noise = solver.hopping_bounds()->noise;
      if (variations[i] <= 4 * noise) {  // a flat band, whose minima are those of the rounding
        best[i] = {solver.lattice().fold(mesh.k(lowest)), values[lowest]};
        continue;
      }
      alike = noise + 1e-12 * variations[i];
      most = std::clamp(spare_points(solver, mesh) / (kPointsPerSearch * std::ssize(measures)),
                        kMostStarts, kMostStartsInAModel);
    }
    for (const Index point : promising_points(mesh, values, alike, most))
      searches.emplace_back(i, point);
  }
  const auto found = comm.map(std::ssize(searches), [&](Index s) {
    const auto [i, point] = searches[s];
    const PlaneMinimum minimum =
        minimise_near(solver, measures[i], mesh.k(point), mesh.step(), variations[i]);
    return std::pair(minimum.point, minimum.value);
  });
  for (std::size_t s = 0; s < searches.size(); ++s) {
    const auto& [point, value] = found[s];
    PlaneMinimum& least = best[searches[s].first];
    if (value < least.value) least = {solver.lattice().fold(point), value};
  }
  return best;
}

}  // namespace gyrowave::zone
