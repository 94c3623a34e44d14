#include "gyrowave/wannier/disentangle.hpp"

#include <fmt/format.h>
#include <utility>
#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::wannier {

namespace {

/// The kept bands, and the `count` − `kept` mixtures of the others on which z is largest.
Matrix subspace_of(const Matrix& z, Index kept, Index count) {
  Matrix u = Matrix::Identity(kept + z.rows(), count);
  u.bottomRightCorner(z.rows(), count - kept) = eigh(-z, count - kept).vectors.rowwise().reverse();
  return u;
}

/// The neighbours' projectors on their subspaces, summed and seen from the free bands at a point.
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

/// The part of the spread that depends on the subspaces alone.
double invariant_spread(const Overlaps& mixed) {
  double sum = 0;
  for (std::size_t i = 0; i < mixed.matrices.size(); ++i) {
    const Matrix& m = mixed.matrices[i];
    sum += mixed.neighbours[i % mixed.neighbours.size()].weight *
           (static_cast<double>(m.rows()) - m.squaredNorm());
  }
  return sum / static_cast<double>(mixed.mesh.count());
}

/// Makes the subspaces vary as little as they can from point to point. `anchor` weighs staying near
/// the starting ones against that.
void smooth(const parallel::Communicator& comm, const Overlaps& overlaps, Index kept,
            int iterations, double anchor, std::vector<Matrix>& subspaces) {
  const std::vector<Matrix> start = subspaces;
  // The refit mends the model, so the subspaces need no more than this.
  constexpr double kTolerance = 1e-5;
  constexpr int kBetweenChecks = 10;
  // The plain iteration is a diffusion over the mesh, and may take a thousand steps. If it has not
  // ended early on, each step repeats this share of the one before it (Polyak's heavy ball).
  constexpr int kPlainIterations = 40;
  constexpr double kMomentum = 0.85;
  std::vector<Matrix> last(subspaces.size());  // the z of the points that are dealt to this rank
  std::vector<Matrix> before_last = last;
  const Index count = subspaces.front().cols();
  const Index free = subspaces.front().rows() - kept;
  double spread = invariant_spread(overlaps.mixed(subspaces));
  double weights = 0;
  for (const Neighbour& b : overlaps.neighbours) weights += b.weight;
  for (int iteration = 1; iteration <= iterations; ++iteration) {
    subspaces = comm.map(overlaps.mesh.count(), [&](Index point) {
      // A share of the point's own projector damps the checkerboard oscillation.
      Matrix own(free, 2 * count);
      own << std::sqrt(0.2) * subspaces[point].bottomRows(free),
          std::sqrt(anchor) * start[point].bottomRows(free);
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

/// The least cosine of an angle between a subspace and the trials.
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

Orbitals disentangle(const parallel::Communicator& comm, const bands::ReducedBasis& solver,
                     const zone::Mesh& mesh, const std::vector<Trial>& trials, Index kept,
                     const OrbitalSymmetry& symmetry, const MinimiserSettings& settings) {
  const Index count = std::ssize(trials);
  Orbitals result;
  result.mesh = mesh;
  result.trials = trials;
  result.states = zone::solve_states(comm, solver, mesh.points());
  const Overlaps overlaps = compute_overlaps(comm, solver, mesh, result.states);
  const std::vector<Matrix> projections = project(comm, solver, result.states, trials);

  std::vector<Matrix> subspaces;
  for (const Matrix& a : projections) {
    const Matrix free = nearest_isometry(a).bottomRows(solver.bands() - kept);
    subspaces.push_back(subspace_of(free * free.adjoint(), kept, count));
  }
  // The smoothest subspaces may have another symmetry than the trials at some k. The gauge would
  // then have vortices, so they are held ever nearer to the trials until they have not.
  const double enough = weakest_overlap(subspaces, projections) / 2;
  for (const double anchor : {0.0, 0.1, 1.0}) {
    if (kept == count) break;
    std::vector<Matrix> smoothed = subspaces;
    smooth(comm, overlaps, kept, settings.max_iterations, anchor, smoothed);
    if (weakest_overlap(smoothed, projections) < enough) continue;
    subspaces = std::move(smoothed);
    break;
  }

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
