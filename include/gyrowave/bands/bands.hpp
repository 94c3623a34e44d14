// The bands stage: a crystal's frequencies, gaps and Chern numbers.
#pragma once

#include "gyrowave/bands/solver_cache.hpp"
#include "gyrowave/zone/survey.hpp"

namespace gyrowave::bands {

struct Settings {
  Index count = 4;
  Index mesh = 24;  ///< 0: only `points` and the path
  std::vector<Vec2> points;
  crystal::Medium medium = crystal::Medium::kMagnetized;
  Index path_points = 120;
};

struct Bands {
  Lattice lattice;
  std::optional<crystal::Crystal> crystal;  ///< without one, the last four members mean nothing

  std::vector<Vec2> points;
  RealMatrix point_frequencies;  ///< a row a band, a column a point
  zone::Path path;
  RealMatrix path_frequencies;
  std::optional<zone::Survey> survey;
  Resolution resolution;
  Index plane_waves = 0;
  Index basis_size = 0;
  double residual = 0;  ///< of the reduced basis
};

/// Collective. Every rank gets the whole result.
Bands compute(const parallel::Communicator& comm, SolverCache& solvers, const Settings& settings,
              Reporter& reporter);

/// Collective: the same for all the bands of a lattice model.
Bands tabulate(const parallel::Communicator& comm, const zone::BlochSolver& solver,
               const Settings& settings, Reporter& reporter);

void write(io::File& file, const Bands& bands);

}  // namespace gyrowave::bands
