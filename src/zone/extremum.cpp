#include "gyrowave/zone/extremum.hpp"

#include <algorithm>
#include <limits>

#include "gyrowave/zone/polish.hpp"
#include "gyrowave/zone/sampling.hpp"

namespace gyrowave::zone {
namespace {

/// The most local searches for one measure. The bands of a crystal are smooth, with few valleys.
constexpr Index kMostStarts = 6;
/// The same for an imported model, if its budget allows. Hoppings of long range give a band many
/// valleys of nearly the same depth.
constexpr Index kMostStartsInAModel = 96;
/// The k-points that a search usually takes.
constexpr Index kPointsPerSearch = 20;
/// How closely the k of a crystal's extremum is found, in fractions of the reciprocal vectors. At
/// a cone the frequency's error is of first order in this, and must stay well below kTouching.
constexpr double kResolution = 2e-6;
/// Two minima on the mesh are taken for symmetry images if their values agree this well. For a
/// crystal it is about the reduced basis's error; for an imported model, a share of the range.
constexpr double kEqualInACrystal = 1e-8;
constexpr double kEqualInAModel = 1e-12;
/// A measure that varies by no more than this many rounding errors is constant, as on a flat band.
constexpr double kFlatWithinNoise = 4;

/// The local minima on the mesh near which the least value could lie: at most `most`, lowest first.
/// Values within `alike` count as equal.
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
    // Assume that between mesh points the function falls by no more than its range over these nine.
    if (values[point] == around.low && values[point] - around.width() <= least) {
      minima.push_back(point);
    }
  }
  std::ranges::stable_sort(minima, {}, [&](Index point) { return values[point]; });
  // Minima of equal value are taken for symmetry images, and only the first is kept.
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
    double alike = kEqualInACrystal;
    Index most = kMostStarts;
    if (is_exact(solver)) {
      const double noise = solver.hopping_bounds()->noise;
      if (variations[i] <= kFlatWithinNoise * noise) {
        best[i] = {solver.lattice().fold(mesh.k(lowest)), values[lowest]};
        continue;
      }
      alike = noise + kEqualInAModel * variations[i];
      most = std::clamp(refinement_budget(solver, mesh) / (kPointsPerSearch * std::ssize(measures)),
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
