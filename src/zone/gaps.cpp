#include "gyrowave/zone/gaps.hpp"

#include "gyrowave/core/dense.hpp"
#include "gyrowave/zone/extremum.hpp"
#include "gyrowave/zone/sampling.hpp"

namespace gyrowave::zone {
namespace {

/// Added to a band's mean frequency, which is used as a scale, in case that is exactly zero.
constexpr double kLeastFrequencyScale = 1e-300;

}  // namespace

bool are_touching(const BlochSolver& solver, Complex lower, Complex upper, double mean_frequency) {
  if (!is_exact(solver))
    return (upper - lower).real() <
           std::max(kTouching, solver.accuracy()) * (mean_frequency + kLeastFrequencyScale);
  const Scale scale = solver.scale();
  return (scale.eigenvalue(upper.real()) - scale.eigenvalue(lower.real())).real() <=
         solver.hopping_bounds()->touching.value_or(0);
}

std::vector<Gap> find_gaps(const parallel::Communicator& comm, const BlochSolver& solver,
                           const Mesh& mesh, const Matrix& frequencies, Index count) {
  const auto is_open = [&](const Gap& gap) {
    if (is_exact(solver)) return !are_touching(solver, gap.range.low, gap.range.high, 0);
    return gap.range.width() > kTouching * frequencies.row(gap.above).cwiseAbs().mean();
  };
  std::vector<Gap> gaps;
  std::vector<Measure> edges;
  for (Index n = 0; n < std::min(count, solver.bands() - 1); ++n) {
    const Gap on_mesh{
        n + 1, {frequencies.row(n).real().maxCoeff(), frequencies.row(n + 1).real().minCoeff()}};
    if (!is_open(on_mesh)) continue;
    gaps.push_back(on_mesh);
    edges.emplace_back([n](const Vector& f) { return -f[n].real(); });
    edges.emplace_back([n](const Vector& f) { return f[n + 1].real(); });
  }
  // The true edges may lie between the mesh points, so a gap on the mesh may narrow or close.
  const auto found = minimise_over_zone(comm, solver, mesh, frequencies, edges);
  for (std::size_t i = 0; i < gaps.size(); ++i)
    gaps[i].range = {-found[2 * i].value, found[2 * i + 1].value};
  std::erase_if(gaps, std::not_fn(is_open));
  return gaps;
}

std::vector<BandGroup> group_bands(const std::vector<bool>& touches_next) {
  std::vector<BandGroup> groups;
  for (Index n = 0; n < std::ssize(touches_next); ++n) {
    if (n > 0 && touches_next[n - 1]) {
      ++groups.back().count;
    } else {
      groups.push_back({.first = n, .count = 1, .closed = true, .chern = {}});
    }
  }
  groups.back().closed = !touches_next.back();
  return groups;
}

void merge_with_next(std::vector<BandGroup>& groups, Index g) {
  if (g + 1 == std::ssize(groups)) {
    groups[g].closed = false;
    return;
  }
  groups[g].count += groups[g + 1].count;
  groups[g].closed = groups[g + 1].closed;
  groups.erase(groups.begin() + g + 1);
}

BlochStates orthonormal_groups(const BlochSolver& solver, BlochStates states,
                               const std::vector<BandGroup>& groups) {
  const HoppingBounds* bounds = solver.hopping_bounds();
  if (solver.has_own_inner_product() || (bounds != nullptr && bounds->hermitian)) return states;
  for (const BandGroup& group : groups) {
    auto columns = states.vectors.middleCols(group.first, group.count);
    if (group.count > 1) columns = orthonormal_columns(columns);
  }
  return states;
}

Separation separate_bands(const parallel::Communicator& comm, const BlochSolver& solver,
                          const Mesh& mesh, const Matrix& frequencies, Index count) {
  const Index pairs = std::min(count, solver.bands() - 1);
  const std::vector<Gap> gaps = find_gaps(comm, solver, mesh, frequencies, count);

  // Bands without a gap between them may still be apart at every k.
  std::vector<bool> touches_next(count, false);
  const RealVector mean_frequency = frequencies.cwiseAbs().rowwise().mean();
  const auto touch = [&](Index n, const Vector& f) {
    return are_touching(solver, f[n], f[n + 1], mean_frequency[n + 1]);
  };
  std::vector<Index> doubtful;
  std::vector<Measure> distances;
  for (Index n = 0; n < pairs; ++n) {
    if (std::ranges::any_of(gaps, [&](const Gap& gap) { return gap.above == n + 1; })) continue;
    Index nearest = 0;
    (frequencies.row(n + 1) - frequencies.row(n)).real().minCoeff(&nearest);
    touches_next[n] = touch(n, frequencies.col(nearest));
    if (touches_next[n]) continue;
    doubtful.push_back(n);
    const double unit = is_exact(solver) ? 1 : mean_frequency[n + 1] + kLeastFrequencyScale;
    distances.emplace_back([=](const Vector& f) { return (f[n + 1] - f[n]).real() / unit; });
  }
  const auto closest = minimise_over_zone(comm, solver, mesh, frequencies, distances);
  for (std::size_t i = 0; i < doubtful.size(); ++i) {
    touches_next[doubtful[i]] =
        touch(doubtful[i], solver.scale().frequencies(solver.eigenvalues(closest[i].point)));
  }
  // If the band above the last was not solved, nothing shows that the two are apart.
  if (pairs < count && !solver.complete()) touches_next.back() = true;
  return {gaps, group_bands(touches_next)};
}

}  // namespace gyrowave::zone
