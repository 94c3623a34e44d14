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
    const Matrix delta = bloch_sums(solver.maxwell().waves(), {{r0, 0, 0, 0}}, states[point].k);
    const Matrix values = Matrix(delta.adjoint() * solver.vectors()) * states[point].vectors;
    Matrix mixing = Matrix::Zero(solver.bands(), group.count);
    for (Index n = 0; n < group.count; ++n) {
      mixing(group.first + n, n) = phase(-std::arg(values(0, group.first + n)));
    }
    return mixing;
  });
}

/// Where to try r₀, in fractions of the cell from the first rod. Bands that cross have nodes at
/// the rod, and start better from far away.
std::vector<Vec2> rescaling_points(Index bands) {
  std::vector<Vec2> points;
  if (bands == 1) points.emplace_back(0, 0);
  for (const double x : {0.49, 0.45, 0.4, 0.33, 0.26}) {
    for (const double slope : {0.98, 0.78, 0.4, 0.04}) points.emplace_back(x, slope * x);
  }
  return points;
}

/// The history of a minimisation, if it converges to a spread below `good`.
std::optional<std::vector<double>> try_localise(const Overlaps& overlaps,
                                                const std::vector<Vec2>& guides,
                                                const MinimiserSettings& settings,
                                                std::vector<Matrix>& mixing, double good) {
  try {
    const std::vector<double> history = localise(overlaps, guides, settings, mixing);
    if (history.back() < good) return history;
    return std::nullopt;
  } catch (const Error&) {
    return std::nullopt;
  }
}

/// Minimises from the paper's start. Most r₀ lead to a local minimum with vortices in the gauge,
/// so, as in the paper, r₀ is searched for: until the spread comes down to `least`.
std::vector<double> localise_by_rescaling(const parallel::Communicator& comm,
                                          const bands::ReducedBasis& solver, const Vec2& rod,
                                          const std::vector<zone::BlochStates>& states,
                                          const Overlaps& overlaps, BandRange group, double least,
                                          const MinimiserSettings& settings,
                                          std::vector<Matrix>& mixing) {
  const std::vector<Vec2> guides(group.count, rod);
  const double good = 1.01 * least;
  for (const Vec2& fraction : rescaling_points(group.count)) {
    const Vec2 r0 = rod + solver.lattice().position(fraction);
    mixing = rescaling_start(comm, solver, states, group, r0);
    // L-BFGS shows in a moment which starts are hopeless.
    std::vector<Matrix> scout = mixing;
    if (!try_localise(overlaps, guides, {.max_iterations = 150}, scout, good)) continue;
    if (auto history = try_localise(overlaps, guides, settings, mixing, good)) return *history;
  }
  throw Error(
      "no rescaling start led to the least spread; raise wannier.max_iterations, or use "
      "wannier.start = \"projection\"");
}

/// Moves each function to the cell of the trial site nearest to it.
void move_home(const Lattice& lattice, const std::vector<zone::BlochStates>& states,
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
  Matrix overlap = Matrix::Zero(std::ssize(trials), std::ssize(trials));
  for (std::size_t point = 0; point < mixing.size(); ++point) {
    overlap += mixing[point].adjoint() * projections[point];
  }
  for (Index n = 0; n < overlap.rows(); ++n) {
    const auto distance = [&](const Trial& t) { return (t.centre - centres[n]).norm(); };
    const double nearest = distance(std::ranges::min(trials, {}, distance));
    for (Index t = 0; t < overlap.cols(); ++t) {
      if (distance(trials[t]) > nearest + 1e-6) overlap(n, t) = 0;
    }
  }
  const Matrix rotation = nearest_isometry(overlap);
  for (Matrix& u : mixing) u *= rotation;
}

/// Whether the functions transform as their trials do, to within what the minimiser leaves.
bool is_symmetric(const OrbitalSymmetry& symmetry, const zone::Mesh& mesh,
                  const std::vector<Matrix>& projections, const std::vector<Matrix>& mixing) {
  constexpr double kLargestShare = 1e-4;
  std::vector<Matrix> on_trials;
  on_trials.reserve(mixing.size());
  for (std::size_t point = 0; point < mixing.size(); ++point)
    on_trials.emplace_back(mixing[point].adjoint() * projections[point]);
  std::vector<Matrix> averaged = on_trials;
  symmetry.symmetrise(mesh, averaged);
  return std::ranges::equal(on_trials, averaged, [](const Matrix& a, const Matrix& b) {
    return (a - b).norm() < kLargestShare * a.norm();
  });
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

    std::vector<Matrix> mixing;
    for (const Matrix& a : projections) {
      mixing.emplace_back(Matrix::Zero(solver.bands(), group.count));
      mixing.back().middleRows(group.first, group.count) =
          nearest_isometry(a.middleRows(group.first, group.count));
    }
    if (settings.start == Start::kProjection) {
      // The least spread nearly always has the crystal's symmetry. Where it has not, that is
      // imposed.
      const OrbitalSymmetry symmetry = symmetry_of(crystal, trials);
      const std::vector<Matrix> start = mixing;
      result.history = localise(overlaps, guides, settings.minimiser, mixing);
      if (!is_symmetric(symmetry, mesh, projections, mixing)) {
        mixing = start;
        result.history = localise(overlaps, guides, settings.minimiser, mixing, &symmetry);
      }
    } else {
      const std::vector<Vec2> at_rod(group.count, crystal.rods.front().centre);
      const double least = localise(overlaps, guides, {}, mixing).back();
      result.history = localise_by_rescaling(comm, solver, at_rod[0], result.states, overlaps,
                                             group, least, settings.minimiser, mixing);
      move_home(crystal.lattice, result.states, moments(overlaps.mixed(mixing), at_rod).centres,
                trials, mixing);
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
