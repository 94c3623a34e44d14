#include "gyrowave/wannier/isolated.hpp"

#include <fmt/core.h>

#include "gyrowave/core/error.hpp"

namespace gyrowave::wannier {
namespace {

/// The phases that make each mode real and positive at a point: the first rod's centre, or a
/// point off its axes for the third band, whose modes have a node there.
std::vector<Matrix> rescaling_start(const parallel::Communicator& comm,
                                    const crystal::Crystal& crystal,
                                    const bands::ReducedBasis& solver,
                                    const std::vector<zone::BlochStates>& states, BandRange group) {
  const crystal::Rod& rod = crystal.rods.front();
  const std::vector<Trial> points{{rod.centre, 0, 0, 0},
                                  {rod.centre + rod.radius * Vec2(0.9, 0.4), 0, 0, 0}};
  return comm.map(std::ssize(states), [&](Index point) {
    const Matrix deltas = bloch_sums(solver.maxwell().waves(), points, states[point].k);
    const Matrix values = Matrix(deltas.adjoint() * solver.vectors()) * states[point].vectors;
    Matrix mixing = Matrix::Zero(solver.bands(), group.count);
    for (Index n = 0; n < group.count; ++n) {
      const Index band = group.first + n;
      mixing(band, n) = phase(-std::arg(values(band == 2 ? 1 : 0, band)));
    }
    return mixing;
  });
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
    const std::vector<Selection> choices = select_trials(comm, crystal, solver, group, group.count);
    if (choices.empty()) {
      throw InputError(
          "model.orbitals",
          fmt::format("no symmetric set of trial orbitals has {} members", group.count));
    }
    const std::vector<Trial>& trials = choices.front().trials;
    const std::vector<Vec2> guides = centres_of(trials);
    const std::vector<Matrix> projections = project(comm, solver, result.states, trials);

    std::vector<Matrix> mixing;
    if (settings.start == Start::kProjection) {
      for (const Matrix& a : projections) {
        mixing.emplace_back(Matrix::Zero(solver.bands(), group.count));
        mixing.back().middleRows(group.first, group.count) =
            nearest_isometry(a.middleRows(group.first, group.count));
      }
      result.history = localise(overlaps, guides, settings.minimiser, mixing);
    } else {
      const std::vector<Vec2> at_rod(group.count, crystal.rods.front().centre);
      mixing = rescaling_start(comm, crystal, solver, result.states, group);
      result.history = localise(overlaps, at_rod, settings.minimiser, mixing);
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
