// The bands stage: a crystal's frequencies, gaps and Chern numbers.
#pragma once

#include "gyrowave/bands/solver_cache.hpp"
#include "gyrowave/zone/survey.hpp"

namespace gyrowave::bands {

/// Which bands to compute, and at which k.
struct Settings {
  Index count = 4;           ///< of the lowest bands
  Index mesh = 24;           ///< k-points along each side of the mesh; 0 for no mesh
  std::vector<Vec2> points;  ///< further k-points, in fractions of the reciprocal vectors
  crystal::Medium medium = crystal::Medium::kMagnetized;
  Index path_points = 120;  ///< about this many lie on the path through the high-symmetry points
};

/// The result of the stage. Frequencies are ωa/2πc, or energies for a model of energies.
struct Bands {
  Lattice lattice;
  std::optional<crystal::Crystal> crystal;  ///< empty for the bands of a lattice model

  std::vector<Vec2> points;
  RealMatrix point_frequencies;  ///< a row per band, a column per point
  zone::Path path;
  RealMatrix path_frequencies;
  std::optional<zone::Survey> survey;  ///< gaps and Chern numbers, if there is a mesh

  // These four describe the plane-wave solution, and are set only for a crystal.
  Resolution resolution;
  Index plane_waves = 0;
  Index basis_size = 0;  ///< the number of vectors in the reduced basis
  double residual = 0;   ///< the largest residual norm of the reduced basis
};

/// Collective: the bands of the cache's crystal. Every rank gets the whole result.
Bands compute(const parallel::Communicator& comm, SolverCache& solvers, const Settings& settings,
              Reporter& reporter);

/// Collective: the same for all the bands of a lattice model.
Bands tabulate(const parallel::Communicator& comm, const zone::BlochSolver& solver,
               const Settings& settings, Reporter& reporter);

void write(io::File& file, const Bands& bands);

}  // namespace gyrowave::bands
