#include "gyrowave/bands/bands.hpp"

#include <fmt/format.h>

#include "gyrowave/bands/band_sets.hpp"
#include "gyrowave/bands/dispersion.hpp"
#include "gyrowave/bands/rotation.hpp"
#include "gyrowave/bands/tiles/tile_solver.hpp"
#include "gyrowave/crystal/dispersion.hpp"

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

/// Collective: completes a result that has its path.
void add_points_and_accuracy(const parallel::Communicator& comm, const SolverCache::Entry& entry,
                             Bands& bands) {
  const ReducedBasis& solver = entry.solver;
  bands.point_frequencies =
      checked_frequencies(comm, solver, bands.points, bands.path_frequencies.rows());
  bands.resolution = entry.resolution;
  bands.plane_waves = solver.vectors().rows();
  bands.basis_size = solver.vectors().cols();
  bands.residual = solver.checked_residual();
}

void add_points_and_accuracy(const parallel::Communicator& comm, const TileSolver& solver,
                             Bands& bands) {
  bands.point_frequencies = zone::solve_frequencies(comm, solver, bands.points)
                                .topRows(bands.path_frequencies.rows())
                                .real();
  bands.basis_size = solver.problem().size();
  bands.resolution = {
      std::sqrt(static_cast<double>(bands.basis_size) / plane_wave_count(bands.lattice, 1)),
      solver.accuracy()};
  bands.degree = solver.problem().basis().on_outline().degree;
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
  const crystal::Crystal& crystal = solvers.crystal();
  Index count = 0;
  comm.agree([&] { count = bands_to_survey(solvers, settings); });
  check_band_sets(settings, crystal.lattice, count, false);
  std::optional<crystal::Rotation> rotation;
  if (settings.rotation_eigenvalues) rotation = choose_rotation(crystal, settings.rotation_centre);
  // One band more tells whether the last one has a gap above it.
  const CrystalSolver& solver = solvers.solver(settings.medium, count + 1, count);
  Bands bands = along_path(comm, solver, settings, count);
  bands.crystal = crystal;
  if (const auto* on_tiles = dynamic_cast<const TileSolver*>(&solver)) {
    add_points_and_accuracy(comm, *on_tiles, bands);
  } else {
    add_points_and_accuracy(comm, solvers.get(settings.medium, count + 1, count), bands);
  }
  if (bands.resolution.error > solvers.tolerance()) {
    reporter.warn(
        fmt::format("bands.resolution = {:g} leaves an error of about {:.1e} in the "
                    "frequencies",
                    bands.resolution.cutoff, bands.resolution.error));
  }
  if (rotation) bands.rotation = rotation_eigenvalues(comm, solver, *rotation, count);
  if (has_band_sets(settings)) {
    survey_with_sets(comm, solver, settings, count, reporter, bands);
  } else if (settings.mesh > 0) {
    bands.survey = solvers.survey(settings.medium, count, settings.mesh);
  }
  if (settings.medium != crystal::Medium::kMagnetized) return bands;
  if (crystal.is_dispersive()) {
    bands.window = solvers.known_frequencies();
    blank_unknown(bands, solvers, reporter);
  } else if (bands.survey) {
    bands.with_dispersion = gap_with_dispersion(crystal, *bands.survey);
  }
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
  if (bands.crystal) {
    // A dispersive ferrite is shown as it is in the middle of the window, or of the lowest bands.
    const Interval window = bands.window.value_or(Interval());
    const double highest =
        std::fmin(bands.path_frequencies.maxCoeff<Eigen::PropagateNumbers>(), window.high);
    write_materials(file, crystal::frozen_at(*bands.crystal, (window.low + highest) / 2));
  }
  file.write("points/k", bands.points, "reciprocal vectors");
  file.write("points/frequency", {bands.point_frequencies.cols(), bands.point_frequencies.rows()},
             bands.point_frequencies.data(), "2πc/a");
  zone::write(file, bands.path, bands.path_frequencies);
  if (bands.survey) zone::write(file, *bands.survey);
  write_band_sets(file, bands);
  if (bands.rotation) write_rotation(file, *bands.rotation, bands.path_frequencies.rows());
}

}  // namespace gyrowave::bands
