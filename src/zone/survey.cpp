#include "gyrowave/zone/survey.hpp"
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "gyrowave/zone/near_touching.hpp"
#include "gyrowave/zone/sampling.hpp"
#include "gyrowave/zone/suspects.hpp"

namespace gyrowave::zone {
namespace {

/// The mesh point of `mesh` whose plaquette holds that of a point of its subdivision `fine`.
Index coarse_point(const Mesh& mesh, const Mesh& fine, Index point) {
  const Cell cell = fine.cell(point);
  return mesh.index({cell.m / (fine.size / mesh.size), cell.n / (fine.rows() / mesh.size)});
}

/// A survey with the frequencies alone, from those on a subdivision of its mesh.
Survey sampled(const Mesh& mesh, const Mesh& fine, const Matrix& frequencies, Index count) {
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
  constexpr std::size_t kMostNamed = 6;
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

}  // namespace

std::vector<std::optional<int>> Survey::chern() const {
  if (groups.empty()) return std::vector<std::optional<int>>(frequencies.rows());
  std::vector<std::optional<int>> numbers;
  for (const BandGroup& group : groups) {
    numbers.insert(numbers.end(), group.count, group.count == 1 ? group.chern : std::nullopt);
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
  const Mesh mesh{mesh_size};
  const auto progress = [&](double done) { reporter.progress("k-point mesh", done); };
  MeshStates states(comm, solver, resolving_mesh(solver, mesh_size), progress);
  const Mesh fine = is_exact(solver)
                        ? mesh_for_states(comm, solver, states.mesh(), states.frequencies())
                        : states.mesh();
  if (fine.count() > states.mesh().count()) states = MeshStates(comm, solver, fine, progress);
  const Matrix& frequencies = states.frequencies();
  Survey survey = sampled(mesh, fine, frequencies, count);

  // The search for near touchings finds the true ones of an imported model too, and more quickly.
  Separation bands = is_exact(solver) && count == solver.bands()
                         ? Separation{find_gaps(comm, solver, fine, frequencies, count),
                                      group_bands(std::vector(count, false))}
                         : separate_bands(comm, solver, fine, frequencies, count);
  RefinedMesh refined(solver, states);
  const Refinement start = solver.hopping_bounds()
                               ? follow_near_touchings(refined, bands, survey.unresolved)
                               : Refinement();
  const BerryFlux flux = resolve_flux(refined, start, bands.groups, survey.unresolved);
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

  const double plaquette_area =
      kTwoPi * kTwoPi / solver.lattice().area() / static_cast<double>(mesh.count());
  survey.curvature.setZero(std::ssize(groups), mesh.count());
  for (Index point = 0; point < fine.count(); ++point) {
    survey.curvature.col(coarse_point(mesh, fine, point)) +=
        flux.plaquettes.col(point) / plaquette_area;
  }
  if (wilson == Wilson::kNone) return survey;
  survey.wilson = solver.hopping_bounds() ? wilson_loops(solver, states, groups, flux.cells)
                                          : wilson_loops(solver, states, groups);
  for (std::size_t g = 0; g < groups.size(); ++g) {
    if (survey.wilson->chern[g] == groups[g].chern) continue;
    reporter.warn(fmt::format(
        "the Wilson loops give band {} the Chern number {}, and the Berry flux, which is refined "
        "further, {}; a finer mesh settles it",
        groups[g].first + 1, survey.wilson->chern[g].value_or(0), groups[g].chern.value_or(0)));
  }
  return survey;
}

Survey survey_gaps(const parallel::Communicator& comm, const BlochSolver& solver, Index mesh_size,
                   Index count) {
  const Mesh fine = resolving_mesh(solver, mesh_size);
  const Matrix frequencies = solve_frequencies(comm, solver, fine.points());
  Survey survey = sampled(Mesh{mesh_size}, fine, frequencies, count);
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
