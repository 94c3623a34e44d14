#include "gyrowave/model/reference.hpp"

#include "gyrowave/model/field_overlap.hpp"

namespace gyrowave::model {

RealVector Reference::band_errors(const RealMatrix& model_frequencies) const {
  const auto exact = frequencies.topRows(model_frequencies.rows());
  return (model_frequencies - exact)
      .cwiseAbs()
      .rowwise()
      .maxCoeff()
      .cwiseQuotient(exact.rowwise().maxCoeff());
}

bool Reference::shares_gap_chern(const zone::Survey& model, Index bands) const {
  const std::optional<int> exact = survey.gap_chern(bands);
  return !exact || model.gap_chern(bands) == exact;
}

Reference make_reference(const parallel::Communicator& comm, bands::SolverCache& solvers,
                         crystal::Medium medium, Index orbitals, Index mesh_size) {
  Reference result;
  if (solvers.uses_tiles()) {
    result.on_tiles = &solvers.solver(medium, orbitals + 1, orbitals);
  } else {
    result.solver = &solvers.get(medium, orbitals + 1, orbitals).solver;
  }
  if (solvers.crystal().is_dispersive()) result.window = solvers.known_frequencies();
  result.weight = weight_in_cell(solvers.crystal(), medium);
  result.survey = solvers.survey(medium, orbitals, mesh_size);
  result.path = zone::symmetry_path(solvers.crystal().lattice, Reference::kPathPoints);
  result.sample = result.path.k;
  for (const double offset : {0.0, 0.5}) {
    for (const Vec2& k : zone::Mesh{mesh_size, offset}.points()) result.sample.push_back(k);
  }
  const auto solve = [&](const std::vector<Vec2>& points) -> RealMatrix {
    return zone::solve_frequencies(comm, result.any_solver(), points).real();
  };
  RealMatrix on_mesh(orbitals + 1, mesh_size * mesh_size);
  on_mesh << result.survey.frequencies.real(), result.survey.higher.real();
  result.frequencies.resize(orbitals + 1, std::ssize(result.sample));
  result.frequencies << solve(result.path.k), on_mesh, solve(zone::Mesh{mesh_size, 0.5}.points());
  return result;
}

}  // namespace gyrowave::model
