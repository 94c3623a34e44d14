// The bands stage: a crystal's frequencies, gaps and Chern numbers.
#pragma once

#include <array>
#include <string>

#include "gyrowave/bands/solver_cache.hpp"
#include "gyrowave/zone/survey.hpp"

namespace gyrowave::bands {

/// Consecutive bands, counted from 1.
struct BandSet {
  Index first = 1;
  Index last = 1;

  Index count() const { return last - first + 1; }
};

/// Which bands to compute, and at which k.
struct Settings {
  Index count = 4;           ///< of the lowest bands
  Index mesh = 24;           ///< k-points along each side of the mesh; 0 for no mesh
  std::vector<Vec2> points;  ///< further k-points, in fractions of the reciprocal vectors
  crystal::Medium medium = crystal::Medium::kMagnetized;
  Index path_points = 120;  ///< about this many lie on the path through the high-symmetry points

  std::vector<BandSet> wilson_bands = {};  ///< the sets whose joint Wilson loops are wanted
  std::vector<BandSet> valley_bands = {};  ///< the sets whose valley Chern numbers are wanted
  bool rotation_eigenvalues = false;       ///< for a crystal only
  /// Cartesian. If it is empty, a centre of the crystal's highest rotation is taken.
  std::optional<Vec2> rotation_centre = {};
};

/// The Wilson loops of a set of bands taken together.
struct WilsonSet {
  BandSet bands;
  zone::WilsonLoops loops;  ///< with a row of centres for each band of the set, and one winding
};

/// The Berry flux of a set of bands through the halves of the zone round K and K′, over 2π. K is
/// the first of the lattice's zone_corners, and K′ = −K.
struct ValleyChern {
  BandSet bands;
  std::array<double, 2> chern{};
};

/// Bands that are degenerate at one k, or a single band.
struct Level {
  BandSet bands;
  double frequency = 0;  ///< their mean
  /// The rotation by 2π/n has the eigenvalues exp(2πi m/n) within the level. These are the m, one
  /// for each band, ascending, with −n/2 < m ≤ n/2.
  std::vector<int> m;
};

/// A k that a rotation of the crystal leaves unchanged, up to a reciprocal vector.
struct SymmetryPoint {
  std::string name;
  Vec2 k;
  int order = 1;  ///< n of the highest such rotation
  /// From the lowest band up. A level that continues above the last band asked for is left out.
  std::vector<Level> levels;

  Complex eigenvalue(int m) const { return phase(kTwoPi * m / order); }
};

/// The eigenvalues of the anticlockwise rotation R, which takes a field E(r) to E(R⁻¹r).
struct RotationEigenvalues {
  int order = 1;  ///< of the crystal's highest rotation about the centre
  Vec2 centre = Vec2::Zero();
  std::vector<SymmetryPoint> points;  ///< one of each set that the rotation maps onto each other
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

  // These four are set only for a crystal. On tiles there are no plane waves and no residual, and
  // the cutoff is that of as many plane waves as the basis has vectors.
  Resolution resolution;
  Index plane_waves = 0;
  Index basis_size = 0;  ///< the number of vectors in the reduced basis
  double residual = 0;   ///< the largest residual norm of the reduced basis

  std::vector<WilsonSet> wilson_sets = {};  ///< for Settings::wilson_bands
  std::vector<ValleyChern> valleys = {};    ///< for Settings::valley_bands
  std::optional<RotationEigenvalues> rotation = {};

  Index degree = 0;  ///< of the finite elements, if the crystal was solved on tiles
  /// For a dispersive crystal, the frequencies at which it was solved. All others are NaN.
  std::optional<Interval> window = {};
  std::optional<zone::Gap> with_dispersion = {};  ///< for a frozen one; see gap_with_dispersion
};

/// Collective: the bands of the cache's crystal. Every rank gets the whole result. Throws
/// InputError if the settings ask for Wilson loops, valleys or rotations that it does not have.
Bands compute(const parallel::Communicator& comm, SolverCache& solvers, const Settings& settings,
              Reporter& reporter);

/// Collective: the same for all the bands of a lattice model.
Bands tabulate(const parallel::Communicator& comm, const zone::BlochSolver& solver,
               const Settings& settings, Reporter& reporter);

void write(io::File& file, const Bands& bands);

}  // namespace gyrowave::bands
