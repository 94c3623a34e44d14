// The bands of a crystal or model over its zone: frequencies, gaps and Chern numbers.
#pragma once

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/io/hdf5.hpp"
#include "gyrowave/zone/flux.hpp"
#include "gyrowave/zone/path.hpp"
#include "gyrowave/zone/wilson.hpp"

namespace gyrowave::zone {

/// The bands on a mesh over the zone, with their gaps and topology.
struct Survey {
  Mesh mesh;
  Matrix frequencies;  ///< a row per band, a column per mesh point
  std::vector<Gap> gaps;
  std::vector<BandGroup> groups;
  RealMatrix curvature;    ///< the mean Berry curvature of each plaquette, a row per group
  Index added_points = 0;  ///< k-points solved beyond the mesh to resolve the flux

  std::optional<WilsonLoops> wilson = {};
  Matrix higher = {};  ///< as `frequencies`, for the solver's bands above those surveyed
  /// Each of these bands, counted from 1, is grouped with the next because their flux could not be
  /// resolved. They may or may not touch.
  std::vector<Index> unresolved = {};

  /// Whether all the group's frequencies are known. Those of a dispersive crystal are NaN outside
  /// its window, and the Chern number of such a group serves only for `gap_chern`.
  bool is_whole(const BandGroup& group) const {
    return !frequencies.middleRows(group.first, group.count).hasNaN();
  }
  /// The Chern number of each band; empty where the band touches another, or is not whole.
  std::vector<std::optional<int>> chern() const;
  /// The sum of the Chern numbers of the lowest `bands` bands, if they touch no other.
  std::optional<int> gap_chern(Index bands) const;
};

/// Whether a survey also computes Wilson loops, and checks the Chern numbers against them.
enum class Wilson { kNone, kLoops };

/// Collective: surveys the lowest `count` bands on a mesh that includes Γ. The gaps and the flux
/// are found on its `resolving_mesh`. Bands whose flux cannot be resolved form a group, with a
/// warning.
Survey survey_zone(const parallel::Communicator& comm, const BlochSolver& solver, Index mesh_size,
                   Index count, Reporter& reporter, Wilson wilson = Wilson::kNone);

/// Collective: the frequencies and gaps alone. The survey has no groups and no Chern numbers.
Survey survey_gaps(const parallel::Communicator& comm, const BlochSolver& solver, Index mesh_size,
                   Index count);

/// Writes the group /mesh.
void write(io::File& file, const Survey& survey);
/// Writes the group /path. `frequencies` has a row per band and a column per point.
void write(io::File& file, const Path& path, const RealMatrix& frequencies);
/// Writes /lattice and /zone.
void write(io::File& file, const Lattice& lattice);

}  // namespace gyrowave::zone
