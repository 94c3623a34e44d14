#include "gyrowave/zone/gaps.hpp"

#include "gyrowave/zone/extremum.hpp"

namespace gyrowave::zone {
namespace {

std::vector<Gap> find_gaps(const parallel::Communicator& comm, const BlochSolver& solver,
                           const Mesh& mesh, const Matrix& frequencies, Index pairs) {
  std::vector<Index> open_on_mesh;
  std::vector<Measure> edges;
  for (Index n = 0; n < pairs; ++n) {
    const double width =
        frequencies.row(n + 1).real().minCoeff() - frequencies.row(n).real().maxCoeff();
    if (width <= kTouching * frequencies.row(n + 1).cwiseAbs().mean()) continue;
    open_on_mesh.push_back(n + 1);
    edges.emplace_back([n](const Vector& f) { return -f[n].real(); });
    edges.emplace_back([n](const Vector& f) { return f[n + 1].real(); });
  }
  const auto found = minimise_over_zone(comm, solver, mesh, frequencies, edges);
  std::vector<Gap> gaps;
  for (std::size_t i = 0; i < open_on_mesh.size(); ++i) {
    const Interval range{-found[2 * i].value, found[2 * i + 1].value};
    if (range.width() > kTouching * frequencies.row(open_on_mesh[i]).cwiseAbs().mean())
      gaps.push_back({open_on_mesh[i], range});
  }
  return gaps;
}

}  // namespace

Separation separate_bands(const parallel::Communicator& comm, const BlochSolver& solver,
                          const Mesh& mesh, const Matrix& frequencies, Index count) {
  const Index pairs = std::min(count, solver.bands() - 1);
  Separation result{find_gaps(comm, solver, mesh, frequencies, pairs), {}};

  // Bands without a gap between them may still be apart at every k.
  const double touching = std::max(kTouching, solver.accuracy());
  std::vector<bool> touches_next(count, false);
  std::vector<Index> doubtful;
  std::vector<Measure> distances;
  for (Index n = 0; n < pairs; ++n) {
    if (std::ranges::any_of(result.gaps, [&](const Gap& gap) { return gap.above == n + 1; })) {
      continue;
    }
    const double scale = frequencies.row(n + 1).cwiseAbs().mean() + 1e-300;
    touches_next[n] =
        (frequencies.row(n + 1) - frequencies.row(n)).real().minCoeff() < touching * scale;
    if (touches_next[n]) continue;
    doubtful.push_back(n);
    distances.emplace_back([=](const Vector& f) { return (f[n + 1] - f[n]).real() / scale; });
  }
  const auto closest = minimise_over_zone(comm, solver, mesh, frequencies, distances);
  for (std::size_t i = 0; i < doubtful.size(); ++i) {
    touches_next[doubtful[i]] = closest[i].value < touching;
  }
  if (pairs < count && !solver.complete()) touches_next.back() = true;

  for (Index n = 0; n < count; ++n) {
    if (n > 0 && touches_next[n - 1]) {
      ++result.groups.back().count;
    } else {
      result.groups.push_back({.first = n, .count = 1, .closed = true, .chern = {}});
    }
  }
  result.groups.back().closed = !touches_next.back();
  return result;
}

}  // namespace gyrowave::zone
