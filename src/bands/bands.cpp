#include "gyrowave/bands/bands.hpp"

#include <fmt/format.h>

#include "gyrowave/bands/band_sets.hpp"
#include "gyrowave/bands/rotation.hpp"

namespace gyrowave::bands {
namespace {

/// Collective: the frequencies at the user's own points. Where the reduced basis leaves too large a
/// residual, the full plane-wave problem is solved.
RealMatrix checked_frequencies(const parallel::Communicator& comm, const ReducedBasis& solver,
                               const std::vector<Vec2>& points, Index count) {
  const std::vector<Matrix> values = comm.map(std::ssize(points), [&](Index i) -> Matrix {
    const zone::BlochStates s = solver.states(points[i]);
    if (solver.residual(points[i]) < ReducedBasis::kTolerance) return s.eigenvalues;
    const Matrix start = solver.vectors() * s.vectors;
    return solver.maxwell().modes(s.k, count, ReducedBasis::kTolerance, start).values.cwiseMax(0);
  });
  RealMatrix frequencies(count, std::ssize(points));
  for (Index i = 0; i < frequencies.cols(); ++i) {
    frequencies.col(i) = values[i].topRows(count).unaryExpr(&to_frequency).real();
  }
  return frequencies;
}

/// Collective: a result that so far holds only the lowest `count` bands on the path.
Bands along_path(const parallel::Communicator& comm, const zone::BlochSolver& solver,
                 const Settings& settings, Index count) {
  Bands bands;
  bands.lattice = solver.lattice();
  bands.points = settings.points;
  bands.path = zone::symmetry_path(solver.lattice(), settings.path_points);
  bands.path_frequencies =
      zone::solve_frequencies(comm, solver, bands.path.k).topRows(count).real();
  return bands;
}

void write_materials(io::File& file, const crystal::Crystal& crystal) {
  constexpr Index kSamples = 192;  // along each lattice vector; enough for a picture of the cell
  const std::vector<crystal::Material> materials = crystal.sample(kSamples, kSamples);
  const auto keys = crystal.as_given({});
  for (std::size_t i = 0; i < keys.size(); ++i) {
    std::vector<double> values;
    values.reserve(materials.size());
    for (const crystal::Material& material : materials)
      values.push_back(crystal.as_given(material)[i].second);
    file.write(std::string("crystal/") + keys[i].first, {kSamples, kSamples}, values.data(),
               "relative");
  }
}

}  // namespace

Bands compute(const parallel::Communicator& comm, SolverCache& solvers, const Settings& settings,
              Reporter& reporter) {
  check_band_sets(settings, solvers.crystal().lattice, settings.count, false);
  std::optional<crystal::Rotation> rotation;
  if (settings.rotation_eigenvalues)
    rotation = choose_rotation(solvers.crystal(), settings.rotation_centre);
  // One band more tells whether the last one has a gap above it.
  const auto& [resolution, solver] =
      solvers.get(settings.medium, settings.count + 1, settings.count);
  if (resolution.error > solvers.tolerance()) {
    reporter.warn(
        fmt::format("bands.resolution = {:g} leaves an error of about {:.1e} in the "
                    "frequencies",
                    resolution.cutoff, resolution.error));
  }
  Bands bands = along_path(comm, solver, settings, settings.count);
  bands.crystal = solvers.crystal();
  bands.point_frequencies = checked_frequencies(comm, solver, settings.points, settings.count);
  if (rotation) bands.rotation = rotation_eigenvalues(comm, solver, *rotation, settings.count);
  if (has_band_sets(settings)) {
    survey_with_sets(comm, solver, settings, settings.count, reporter, bands);
  } else if (settings.mesh > 0) {
    bands.survey = solvers.survey(settings.medium, settings.count, settings.mesh);
  }
  bands.resolution = resolution;
  bands.plane_waves = solver.vectors().rows();
  bands.basis_size = solver.vectors().cols();
  bands.residual = solver.checked_residual();
  return bands;
}

Bands tabulate(const parallel::Communicator& comm, const zone::BlochSolver& solver,
               const Settings& settings, Reporter& reporter) {
  check_band_sets(settings, solver.lattice(), solver.bands(), true);
  refuse_rotation_of_model(settings);
  Bands bands = along_path(comm, solver, settings, solver.bands());
  bands.point_frequencies = zone::solve_frequencies(comm, solver, settings.points).real();
  if (settings.mesh > 0) survey_with_sets(comm, solver, settings, solver.bands(), reporter, bands);
  return bands;
}

void write(io::File& file, const Bands& bands) {
  zone::write(file, bands.lattice);
  if (bands.crystal) write_materials(file, *bands.crystal);
  file.write("points/k", bands.points, "reciprocal vectors");
  file.write("points/frequency", {bands.point_frequencies.cols(), bands.point_frequencies.rows()},
             bands.point_frequencies.data(), "2πc/a");
  zone::write(file, bands.path, bands.path_frequencies);
  if (bands.survey) zone::write(file, *bands.survey);
  write_band_sets(file, bands);
  if (bands.rotation) write_rotation(file, *bands.rotation, bands.path_frequencies.rows());
}

}  // namespace gyrowave::bands
