#include "gyrowave/zone/survey.hpp"
#include <fmt/core.h>

namespace gyrowave::zone {

std::vector<std::optional<int>> Survey::chern() const {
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
  constexpr Index kCoarsest = 12;
  const Index factor = (kCoarsest + mesh_size - 1) / mesh_size;
  const Mesh fine{mesh_size * factor};
  const MeshStates states(comm, solver, fine,
                          [&](double done) { reporter.progress("k-point mesh", done); });
  const Matrix& frequencies = states.frequencies();
  auto [gaps, groups] = separate_bands(comm, solver, fine, frequencies, count);
  const BerryFlux flux = berry_flux(solver, states, groups);
  for (Index g = 0; g < std::ssize(groups); ++g) {
    if (groups[g].closed) {
      groups[g].chern = static_cast<int>(std::lround(flux.plaquettes.row(g).sum() / kTwoPi));
    }
  }

  const Mesh mesh{mesh_size};
  Survey survey{mesh,
                Matrix(count, mesh.count()),
                gaps,
                groups,
                RealMatrix::Zero(std::ssize(groups), mesh.count()),
                flux.added_points + fine.count() - mesh.count()};
  survey.higher.resize(solver.bands() - count, mesh.count());
  const double plaquette_area =
      kTwoPi * kTwoPi / solver.lattice().area() / static_cast<double>(mesh.count());
  for (Index point = 0; point < fine.count(); ++point) {
    const Cell cell = fine.cell(point);
    const Index coarse = mesh.index({cell.m / factor, cell.n / factor});
    survey.curvature.col(coarse) += flux.plaquettes.col(point) / plaquette_area;
    if (cell.m % factor == 0 && cell.n % factor == 0) {
      survey.frequencies.col(coarse) = frequencies.col(point).head(count);
      survey.higher.col(coarse) = frequencies.col(point).tail(solver.bands() - count);
    }
  }
  if (wilson == Wilson::kNone) return survey;
  survey.wilson = wilson_loops(solver, states, groups);
  for (std::size_t g = 0; g < groups.size(); ++g) {
    if (survey.wilson->chern[g] == groups[g].chern) continue;
    reporter.warn(fmt::format(
        "the Wilson loops give band {} the Chern number {}, and the Berry flux, which is refined "
        "further, {}; a finer mesh settles it",
        groups[g].first + 1, survey.wilson->chern[g].value_or(0), groups[g].chern.value_or(0)));
  }
  return survey;
}

void write(io::File& file, const Survey& survey) {
  const Index size = survey.mesh.size;
  const RealMatrix frequencies = survey.frequencies.real();
  file.write("mesh/k", {size, size, 2}, survey.mesh.points().front().data(), "reciprocal vectors");
  file.write("mesh/frequency", {size, size, frequencies.rows()}, frequencies.data(), "2πc/a");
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
