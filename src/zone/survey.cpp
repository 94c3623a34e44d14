#include "gyrowave/zone/survey.hpp"
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "gyrowave/zone/detailed_survey.hpp"
#include "gyrowave/zone/near_touching.hpp"
#include "gyrowave/zone/sampling.hpp"
#include "gyrowave/zone/suspects.hpp"

namespace gyrowave::zone {
namespace {

/// The plaquette of `mesh` that contains plaquette `point` of its subdivision `fine`.
Index coarse_point(const Mesh& mesh, const Mesh& fine, Index point) {
  const Cell cell = fine.cell(point);
  return mesh.index({cell.m / (fine.size / mesh.size), cell.n / (fine.rows() / mesh.size)});
}

/// A survey that so far holds only the frequencies on `mesh`, picked from those on its subdivision
/// `fine`.
Survey survey_of_frequencies(const Mesh& mesh, const Mesh& fine, const Matrix& frequencies,
                             Index count) {
  Survey survey{mesh, Matrix(count, mesh.count()), {}, {}, {}, fine.count() - mesh.count()};
  survey.higher.resize(frequencies.rows() - count, mesh.count());
  for (Index point = 0; point < mesh.count(); ++point) {
    const Cell cell = mesh.cell(point);
    const auto column = frequencies.col(
        fine.index({cell.m * (fine.size / mesh.size), cell.n * (fine.rows() / mesh.size)}));
    survey.frequencies.col(point) = column.head(count);
    survey.higher.col(point) = column.tail(survey.higher.rows());
  }
  return survey;
}

void warn_of_unresolved(const BlochSolver& solver, const Survey& survey, Reporter& reporter) {
  constexpr std::size_t kMostNamed = 6;  // groups; keeps the warning short
  std::vector<std::string> names;
  for (const BandGroup& group : survey.groups) {
    const Index last = group.first + group.count;
    if (std::ranges::any_of(survey.unresolved,
                            [&](Index band) { return group.first < band && band <= last; }))
      names.push_back(fmt::format("{} to {}", group.first + 1, group.closed ? last : last + 1));
  }
  if (names.empty()) return;
  if (names.size() > kMostNamed) {
    names.resize(kMostNamed);
    names.emplace_back("and others");
  }
  reporter.warn(fmt::format(
      "bands {} come too close for the Berry flux of each to be resolved, so they are grouped as "
      "if they touched; a finer mesh{} may separate them",
      fmt::join(names, ", "), solver.hopping_bounds() ? "" : " or a higher bands.resolution"));
}

/// Collective: the states on a subdivision of the mesh that is fine enough for the solver's bands.
MeshStates solve_fine_mesh(const parallel::Communicator& comm, const BlochSolver& solver,
                           Index mesh_size, Reporter& reporter) {
  const auto progress = [&](double done) { reporter.progress("k-point mesh", done); };
  MeshStates states(comm, solver, resolving_mesh(solver, mesh_size), progress);
  if (!is_exact(solver)) return states;
  const Mesh finer = mesh_for_states(comm, solver, states.mesh(), states.frequencies());
  if (finer.count() > states.mesh().count()) states = MeshStates(comm, solver, finer, progress);
  return states;
}

/// Collective: the gaps and groups of the lowest `count` bands, before the mesh is refined.
Separation first_separation(const BlochSolver& solver, const MeshStates& states, Index count) {
  // For an imported model, follow_near_touchings finds the bands that touch more quickly than
  // separate_bands does, so each band starts as a group of its own.
  if (is_exact(solver) && count == solver.bands()) {
    return {find_gaps(states.comm(), solver, states.mesh(), states.frequencies(), count),
            group_bands(std::vector(count, false))};
  }
  return separate_bands(states.comm(), solver, states.mesh(), states.frequencies(), count);
}

/// The mean Berry curvature of each plaquette of `mesh`, from the flux on its subdivision `fine`.
RealMatrix mean_curvature(const Lattice& lattice, const Mesh& mesh, const Mesh& fine,
                          const BerryFlux& flux) {
  const double plaquette_area =
      kTwoPi * kTwoPi / lattice.area() / static_cast<double>(mesh.count());
  RealMatrix curvature = RealMatrix::Zero(flux.plaquettes.rows(), mesh.count());
  for (Index point = 0; point < fine.count(); ++point)
    curvature.col(coarse_point(mesh, fine, point)) += flux.plaquettes.col(point) / plaquette_area;
  return curvature;
}

void warn_if_loops_disagree(const WilsonLoops& loops, const std::vector<BandGroup>& groups,
                            Reporter& reporter) {
  for (std::size_t g = 0; g < groups.size(); ++g) {
    if (loops.chern[g] == groups[g].chern) continue;
    reporter.warn(fmt::format(
        "the Wilson loops give band {} the Chern number {}, and the Berry flux, which is refined "
        "further, {}; a finer mesh settles it",
        groups[g].first + 1, loops.chern[g].value_or(0), groups[g].chern.value_or(0)));
  }
}

}  // namespace

std::vector<std::optional<int>> Survey::chern() const {
  if (groups.empty()) return std::vector<std::optional<int>>(frequencies.rows());
  std::vector<std::optional<int>> numbers;
  for (const BandGroup& group : groups) {
    numbers.insert(numbers.end(), group.count,
                   group.count == 1 && is_whole(group) ? group.chern : std::nullopt);
  }
  return numbers;
}

std::optional<int> Survey::gap_chern(Index bands) const {
  int sum = 0;
  for (const BandGroup& group : groups) {
    if (!group.chern) break;
    sum += *group.chern;
    if (group.first + group.count == bands) return sum;
  }
  return std::nullopt;
}

Survey survey_zone(const parallel::Communicator& comm, const BlochSolver& solver, Index mesh_size,
                   Index count, Reporter& reporter, Wilson wilson) {
  return survey_in_detail(comm, solver, mesh_size, count, reporter, wilson).survey;
}

DetailedSurvey survey_in_detail(const parallel::Communicator& comm, const BlochSolver& solver,
                                Index mesh_size, Index count, Reporter& reporter, Wilson wilson) {
  MeshStates states = solve_fine_mesh(comm, solver, mesh_size, reporter);
  Survey survey =
      survey_of_frequencies(Mesh{mesh_size}, states.mesh(), states.frequencies(), count);

  Separation bands = first_separation(solver, states, count);
  RefinedMesh refined(solver, states);
  const Refinement start = solver.hopping_bounds()
                               ? follow_near_touchings(refined, bands, survey.unresolved)
                               : Refinement();
  BerryFlux flux = resolve_flux(refined, start, bands.groups, survey.unresolved);
  if (solver.hopping_bounds()) narrow_gaps(refined, bands.gaps);
  std::ranges::sort(survey.unresolved);
  survey.gaps = std::move(bands.gaps);
  survey.added_points += flux.added_points;
  std::vector<BandGroup>& groups = survey.groups = std::move(bands.groups);
  for (Index g = 0; g < std::ssize(groups); ++g) {
    if (groups[g].closed) {
      groups[g].chern = static_cast<int>(std::lround(flux.plaquettes.row(g).sum() / kTwoPi));
    }
  }
  warn_of_unresolved(solver, survey, reporter);
  survey.curvature = mean_curvature(solver.lattice(), survey.mesh, states.mesh(), flux);

  if (wilson == Wilson::kLoops) {
    survey.wilson = solver.hopping_bounds() ? wilson_loops(solver, states, groups, flux.cells)
                                            : wilson_loops(solver, states, groups);
    warn_if_loops_disagree(*survey.wilson, groups, reporter);
  }
  return {std::move(survey), std::move(states), std::move(flux)};
}

Survey survey_gaps(const parallel::Communicator& comm, const BlochSolver& solver, Index mesh_size,
                   Index count) {
  const Mesh fine = resolving_mesh(solver, mesh_size);
  const Matrix frequencies = solve_frequencies(comm, solver, fine.points());
  Survey survey = survey_of_frequencies(Mesh{mesh_size}, fine, frequencies, count);
  survey.gaps = find_gaps(comm, solver, fine, frequencies, count);
  return survey;
}

void write(io::File& file, const Survey& survey) {
  const Index size = survey.mesh.size;
  const RealMatrix frequencies = survey.frequencies.real();
  file.write("mesh/k", {size, size, 2}, survey.mesh.points().front().data(), "reciprocal vectors");
  file.write("mesh/frequency", {size, size, frequencies.rows()}, frequencies.data(), "2πc/a");
  if (survey.groups.empty()) return;
  file.write("mesh/berry_curvature", {size, size, survey.curvature.rows()}, survey.curvature.data(),
             "a²");
  std::vector<Index> bands;
  for (const BandGroup& group : survey.groups) {
    bands.insert(bands.end(), {group.first + 1, group.first + group.count});
  }
  file.write("mesh/groups", {std::ssize(survey.groups), 2}, bands.data(), "first and last band");
  if (!survey.wilson) return;
  const RealMatrix& centres = survey.wilson->centres;
  file.write("wilson/k2", survey.wilson->k2, "reciprocal vectors");
  file.write("wilson/centres", {centres.cols(), centres.rows()}, centres.data(), "cells");
}

void write(io::File& file, const Path& path, const RealMatrix& frequencies) {
  file.write("path/k", path.k, "reciprocal vectors");
  file.write("path/distance", path.distance, "1/a");
  file.write("path/ticks", path.ticks, "1/a");
  file.set_text("path/ticks", "labels", path.labels);
  file.write("path/frequency", {frequencies.cols(), frequencies.rows()}, frequencies.data(),
             "2πc/a");
}

void write(io::File& file, const Lattice& lattice) {
  file.write("lattice", {2, 2}, lattice.vectors().data(), "a");
  file.write("zone", lattice.zone_corners(), "reciprocal vectors");
}

}  // namespace gyrowave::zone
