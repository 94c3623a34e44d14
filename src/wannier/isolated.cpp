#include "gyrowave/wannier/isolated.hpp"

#include <fmt/format.h>

#include <optional>
#include "gyrowave/core/error.hpp"

namespace gyrowave::wannier {
namespace {

/// The phases that make each mode real and positive at the point r₀.
std::vector<Matrix> rescaling_start(const parallel::Communicator& comm,
                                    const bands::ReducedBasis& solver,
                                    const std::vector<zone::BlochStates>& states, BandRange group,
                                    const Vec2& r0) {
  return comm.map(std::ssize(states), [&](Index point) {
    // A Gaussian of zero width is a delta function, so projecting on it gives the value at r₀.
    const Matrix delta =
        bloch_sums(solver.maxwell().waves(), std::vector<Trial>{{r0, 0, 0, 0}}, states[point].k);
    const Matrix values = Matrix(delta.adjoint() * solver.vectors()) * states[point].vectors;
    Matrix mixing = Matrix::Zero(solver.bands(), group.count);
    for (Index n = 0; n < group.count; ++n) {
      mixing(group.first + n, n) = phase(-std::arg(values(0, group.first + n)));
    }
    return mixing;
  });
}

/// The candidates for r₀, in fractions of the lattice vectors from the first rod. A single band
/// tries the rod itself first. Bands that cross have nodes there, and start better from far away.
std::vector<Vec2> rescaling_points(Index bands) {
  // A fan of points (x, slope × x), the farthest first. They avoid the axes, the diagonal and the
  // cell's edge, where symmetry can force a mode to vanish.
  constexpr std::array kDistances{0.49, 0.45, 0.4, 0.33, 0.26};
  constexpr std::array kSlopes{0.98, 0.78, 0.4, 0.04};
  std::vector<Vec2> points;
  if (bands == 1) points.emplace_back(0, 0);
  for (const double x : kDistances) {
    for (const double slope : kSlopes) points.emplace_back(x, slope * x);
  }
  return points;
}

/// The history of a minimisation, if it converges to a spread below `good`.
std::optional<std::vector<double>> try_localise(const Overlaps& overlaps,
                                                const std::vector<Vec2>& guides,
                                                const MinimiserSettings& settings,
                                                std::vector<Matrix>& mixing, double good) {
  try {
    std::vector<double> history = localise(overlaps, guides, settings, mixing);
    if (history.back() < good) return history;
    return std::nullopt;
  } catch (const Error&) {
    return std::nullopt;
  }
}

/// Minimises the spread from the paper's start. Most r₀ lead to a local minimum with vortices in
/// the gauge. So, as in the paper, one r₀ after another is tried, until the spread comes down to
/// its known minimum `least`.
std::vector<double> localise_by_rescaling(const parallel::Communicator& comm,
                                          const bands::ReducedBasis& solver, const Vec2& rod,
                                          const std::vector<zone::BlochStates>& states,
                                          const Overlaps& overlaps, BandRange group, double least,
                                          const MinimiserSettings& settings,
                                          std::vector<Matrix>& mixing) {
  // A spread within this factor of `least` counts as the same minimum.
  constexpr double kSameMinimum = 1.01;
  // A short run of L-BFGS rejects a bad start before the user's minimiser, which may be far slower,
  // is spent on it.
  constexpr int kScreeningIterations = 150;
  const std::vector<Vec2> guides(group.count, rod);
  const double good = kSameMinimum * least;
  for (const Vec2& fraction : rescaling_points(group.count)) {
    const Vec2 r0 = rod + solver.lattice().position(fraction);
    mixing = rescaling_start(comm, solver, states, group, r0);
    std::vector<Matrix> screened = mixing;
    if (!try_localise(overlaps, guides, {.max_iterations = kScreeningIterations}, screened, good))
      continue;
    if (auto history = try_localise(overlaps, guides, settings, mixing, good)) return *history;
  }
  throw Error(
      "no rescaling start led to the least spread; raise wannier.max_iterations, or use "
      "wannier.start = \"projection\"");
}

/// Translates each function by a lattice vector, so that it lies as near as possible to a trial.
void move_to_trials(const Lattice& lattice, const std::vector<zone::BlochStates>& states,
                    const std::vector<Vec2>& centres, const std::vector<Trial>& trials,
                    std::vector<Matrix>& mixing) {
  for (Index n = 0; n < std::ssize(centres); ++n) {
    const auto cell_from = [&](const Trial& t) {
      return Cell::nearest(lattice.fraction(centres[n] - t.centre));
    };
    const Trial nearest = std::ranges::min(trials, {}, [&](const Trial& t) {
      return (centres[n] - t.centre - lattice.position(cell_from(t))).norm();
    });
    for (std::size_t point = 0; point < mixing.size(); ++point) {
      mixing[point].col(n) *= phase(kTwoPi * states[point].k.dot(cell_from(nearest).vec()));
    }
  }
}

/// Applies the k-independent unitary that brings the functions closest to the trials. It mixes
/// only functions that share a site, which leaves the total spread as it is.
void align(const std::vector<Matrix>& projections, const std::vector<Vec2>& centres,
           const std::vector<Trial>& trials, std::vector<Matrix>& mixing) {
  constexpr double kSameDistance = 1e-6;  // a margin for rounding, in a
  Matrix overlap = Matrix::Zero(std::ssize(trials), std::ssize(trials));
  for (std::size_t point = 0; point < mixing.size(); ++point) {
    overlap += mixing[point].adjoint() * projections[point];
  }
  for (Index n = 0; n < overlap.rows(); ++n) {
    const auto distance = [&](const Trial& t) { return (t.centre - centres[n]).norm(); };
    const double nearest = distance(std::ranges::min(trials, {}, distance));
    for (Index t = 0; t < overlap.cols(); ++t) {
      if (distance(trials[t]) > nearest + kSameDistance) overlap(n, t) = 0;
    }
  }
  const Matrix rotation = nearest_isometry(overlap);
  for (Matrix& u : mixing) u *= rotation;
}

/// Whether the functions transform under the symmetries as their trials do.
bool is_symmetric(const OrbitalSymmetry& symmetry, const zone::Mesh& mesh,
                  const std::vector<Matrix>& projections, const std::vector<Matrix>& mixing) {
  // The relative asymmetry that is put down to the minimiser's incomplete convergence.
  constexpr double kLargestAsymmetry = 1e-4;
  std::vector<Matrix> on_trials;
  on_trials.reserve(mixing.size());
  for (std::size_t point = 0; point < mixing.size(); ++point)
    on_trials.emplace_back(mixing[point].adjoint() * projections[point]);
  std::vector<Matrix> averaged = on_trials;
  symmetry.symmetrise(mesh, averaged);
  return std::ranges::equal(on_trials, averaged, [](const Matrix& a, const Matrix& b) {
    return (a - b).norm() < kLargestAsymmetry * a.norm();
  });
}

/// The gauge of a group of bands that is nearest to the trials: their Löwdin-orthonormalised
/// projections. The rows of the other bands are zero.
std::vector<Matrix> projection_start(const std::vector<Matrix>& projections, Index bands,
                                     BandRange group) {
  std::vector<Matrix> mixing;
  mixing.reserve(projections.size());
  for (const Matrix& a : projections) {
    mixing.emplace_back(Matrix::Zero(bands, group.count));
    mixing.back().middleRows(group.first, group.count) =
        nearest_isometry(a.middleRows(group.first, group.count));
  }
  return mixing;
}

/// Minimises the spread freely, since the minimum nearly always has the crystal's symmetry. If it
/// does not, the minimisation is repeated with the symmetry imposed. Returns its history.
std::vector<double> localise_symmetrically(const Overlaps& overlaps,
                                           const std::vector<Vec2>& guides,
                                           const std::vector<Matrix>& projections,
                                           const OrbitalSymmetry& symmetry,
                                           const MinimiserSettings& settings,
                                           std::vector<Matrix>& mixing) {
  const std::vector<Matrix> start = mixing;
  std::vector<double> history = localise(overlaps, guides, settings, mixing);
  if (is_symmetric(symmetry, overlaps.mesh, projections, mixing)) return history;
  mixing = start;
  return localise(overlaps, guides, settings, mixing, &symmetry);
}

}  // namespace

Orbitals localise_groups(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                         const bands::ReducedBasis& solver, const zone::Mesh& mesh,
                         const std::vector<BandRange>& groups, const Settings& settings) {
  Orbitals result;
  result.mesh = mesh;
  result.states = zone::solve_states(comm, solver, mesh.points());
  result.mixing.assign(mesh.count(),
                       Matrix(solver.bands(), groups.back().first + groups.back().count));
  const Overlaps overlaps = compute_overlaps(comm, solver, mesh, result.states);
  for (const BandRange group : groups) {
    const std::optional<Selection> choice = best_trials(comm, crystal, solver, group, group.count);
    if (!choice) {
      throw InputError(
          "model.orbitals",
          fmt::format("no symmetric set of trial orbitals has {} members", group.count));
    }
    const std::vector<Trial>& trials = choice->trials;
    const std::vector<Vec2> guides = centres_of(trials);
    const std::vector<Matrix> projections = project(comm, solver, result.states, trials);

    std::vector<Matrix> mixing = projection_start(projections, solver.bands(), group);
    if (settings.start == Start::kProjection) {
      result.history = localise_symmetrically(
          overlaps, guides, projections, symmetry_of(crystal, trials), settings.minimiser, mixing);
    } else {
      // The projection start is minimised only to learn the spread that the paper's must reach.
      const std::vector<Vec2> at_rod(group.count, crystal.rods.front().centre);
      const double least = localise(overlaps, guides, {}, mixing).back();
      result.history = localise_by_rescaling(comm, solver, at_rod[0], result.states, overlaps,
                                             group, least, settings.minimiser, mixing);
      move_to_trials(crystal.lattice, result.states,
                     moments(overlaps.mixed(mixing), at_rod).centres, trials, mixing);
      align(projections, moments(overlaps.mixed(mixing), at_rod).centres, trials, mixing);
    }
    for (Index point = 0; point < mesh.count(); ++point) {
      result.mixing[point].middleCols(group.first, group.count) = mixing[point];
    }
    result.trials.insert(result.trials.end(), trials.begin(), trials.end());
  }
  result.moments = moments(overlaps.mixed(result.mixing), centres_of(result.trials));
  return result;
}

}  // namespace gyrowave::wannier
