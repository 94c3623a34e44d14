#include "gyrowave/wannier/disentangle.hpp"

#include <fmt/format.h>
#include <utility>
#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::wannier {

namespace {

/// A subspace of dimension `count`, as orthonormal columns in the basis of the bands. It holds the
/// `kept` frozen bands, and the leading eigenvectors of z, a matrix between the other (free) bands.
Matrix subspace_of(const Matrix& z, Index kept, Index count) {
  Matrix u = Matrix::Identity(kept + z.rows(), count);
  u.bottomRightCorner(z.rows(), count - kept) = eigh(-z, count - kept).vectors.rowwise().reverse();
  return u;
}

/// Souza, Marzari and Vanderbilt's Z(k) = Σ w_b P(k + b) between the free bands at a point, where P
/// projects on a neighbour's subspace. Its leading eigenvectors overlap the neighbours best.
Matrix neighbours_projector(const Overlaps& overlaps, const std::vector<Matrix>& subspaces,
                            Index point, Index kept) {
  const Index free = subspaces[point].rows() - kept;
  Matrix z = Matrix::Zero(free, free);
  for (std::size_t j = 0; j < overlaps.neighbours.size(); ++j) {
    const Neighbour& b = overlaps.neighbours[j];
    const Index behind = overlaps.mesh.neighbour(point, -b.step);
    const Matrix forward =
        overlaps.at(point, j).bottomRows(free) * subspaces[overlaps.mesh.neighbour(point, b.step)];
    const Matrix backward = overlaps.at(behind, j).rightCols(free).adjoint() * subspaces[behind];
    z += b.weight * Matrix(forward * forward.adjoint()) +
         b.weight * Matrix(backward * backward.adjoint());
  }
  return z;
}

/// The gauge-invariant part of the spread, Ω_I, which depends on the subspaces alone.
double invariant_spread(const Overlaps& mixed) {
  double sum = 0;
  for (std::size_t i = 0; i < mixed.matrices.size(); ++i) {
    const Matrix& m = mixed.matrices[i];
    sum += mixed.neighbours[i % mixed.neighbours.size()].weight *
           (static_cast<double>(m.rows()) - m.squaredNorm());
  }
  return sum / static_cast<double>(mixed.mesh.count());
}

/// Minimises Ω_I by iteration, so that the subspaces vary as little as possible from point to
/// point. `start_weight` adds the projector on the initial subspace to Z(k), which keeps the result
/// near that subspace. It is relative to the sum of the w_b.
void smooth(const parallel::Communicator& comm, const Overlaps& overlaps, Index kept,
            int iterations, double start_weight, std::vector<Matrix>& subspaces) {
  const std::vector<Matrix> start = subspaces;
  // It has converged when Ω_I changes by less than this share per iteration. That can be loose,
  // because the hoppings are fitted to the bands afterwards.
  constexpr double kTolerance = 1e-5;
  constexpr int kBetweenChecks = 10;  // iterations, since computing Ω_I takes time too
  // The plain iteration is a diffusion over the mesh, and may take a thousand steps. If it has not
  // converged after kPlainIterations, each step adds the share kMomentum of the previous change of
  // Z (Polyak's heavy-ball method).
  constexpr int kPlainIterations = 40;
  constexpr double kMomentum = 0.85;
  // The weight in Z(k) of the point's own projector, relative to the sum of the w_b. Without it,
  // neighbouring points could swap their subspaces at every step, in a checkerboard pattern.
  constexpr double kOwnWeight = 0.2;
  std::vector<Matrix> last(subspaces.size());  // the previous Z, at this rank's points
  std::vector<Matrix> before_last = last;
  const Index count = subspaces.front().cols();
  const Index free = subspaces.front().rows() - kept;
  double spread = invariant_spread(overlaps.mixed(subspaces));
  double weights = 0;
  for (const Neighbour& b : overlaps.neighbours) weights += b.weight;
  for (int iteration = 1; iteration <= iterations; ++iteration) {
    subspaces = comm.map(overlaps.mesh.count(), [&](Index point) {
      Matrix own(free, 2 * count);
      own << std::sqrt(kOwnWeight) * subspaces[point].bottomRows(free),
          std::sqrt(start_weight) * start[point].bottomRows(free);
      Matrix z = neighbours_projector(overlaps, subspaces, point, kept) +
                 weights * Matrix(own * own.adjoint());
      if (iteration > kPlainIterations) z += kMomentum * (last[point] - before_last[point]);
      before_last[point] = std::exchange(last[point], z);
      return subspace_of(z, kept, count);
    });
    if (iteration % kBetweenChecks != 0) continue;
    const double before = std::exchange(spread, invariant_spread(overlaps.mixed(subspaces)));
    if (std::abs(before - spread) < kBetweenChecks * kTolerance * spread) return;
  }
  throw Error(fmt::format(
      "the disentanglement did not converge in {} iterations; see wannier.max_iterations",
      iterations));
}

/// The cosine of the largest principal angle between a subspace and the trials, at the worst k.
double weakest_overlap(const std::vector<Matrix>& subspaces,
                       const std::vector<Matrix>& projections) {
  double least = 1;
  for (std::size_t point = 0; point < subspaces.size(); ++point)
    least = std::min(
        least,
        svd(subspaces[point].adjoint() * nearest_isometry(projections[point])).sigma.minCoeff());
  return least;
}

}  // namespace

Orbitals disentangle(const parallel::Communicator& comm, const bands::CrystalSolver& solver,
                     const zone::Mesh& mesh, const std::vector<Trial>& trials, Index kept,
                     const OrbitalSymmetry& symmetry, const MinimiserSettings& settings) {
  const Index count = std::ssize(trials);
  Orbitals result;
  result.mesh = mesh;
  result.trials = trials;
  result.states = zone::solve_states(comm, solver, mesh.points());
  const Overlaps overlaps = compute_overlaps(comm, solver, mesh, result.states);
  const std::vector<Matrix> projections = project(comm, solver, result.states, trials);

  // Start from the projections of the trials.
  std::vector<Matrix> subspaces;
  for (const Matrix& a : projections) {
    const Matrix free = nearest_isometry(a).bottomRows(solver.bands() - kept);
    subspaces.push_back(subspace_of(free * free.adjoint(), kept, count));
  }
  // At some k the smoothest subspace may have another symmetry than the trials. Its overlap with
  // them then collapses, and the gauge gets vortices. So the smoothing is repeated with a growing
  // weight on the start, until half of the overlap survives. If it never does, the start is used.
  constexpr std::array kStartWeights{0.0, 0.1, 1.0};
  const double enough = weakest_overlap(subspaces, projections) / 2;
  for (const double start_weight : kStartWeights) {
    if (kept == count) break;
    std::vector<Matrix> smoothed = subspaces;
    smooth(comm, overlaps, kept, settings.max_iterations, start_weight, smoothed);
    if (weakest_overlap(smoothed, projections) < enough) continue;
    subspaces = std::move(smoothed);
    break;
  }

  // Within the subspaces, start from the gauge that is nearest to the trials.
  for (Index point = 0; point < mesh.count(); ++point) {
    result.mixing.emplace_back(subspaces[point] *
                               nearest_isometry(subspaces[point].adjoint() * projections[point]));
  }
  const std::vector<Vec2> guides = centres_of(trials);
  result.history = localise(overlaps, guides, settings, result.mixing, &symmetry);
  result.moments = moments(overlaps.mixed(result.mixing), guides);
  return result;
}

}  // namespace gyrowave::wannier
