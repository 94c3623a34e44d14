// Wilson loops: a second route to the Chern numbers, and the topology of bands that touch.
#pragma once

#include "gyrowave/zone/flux.hpp"
#include "gyrowave/zone/gaps.hpp"
#include "gyrowave/zone/mesh_states.hpp"

namespace gyrowave::zone {

/// The Wilson loops of each group of bands along the first reciprocal vector, at a series of k₂.
struct WilsonLoops {
  std::vector<double> k2;  ///< from 0 to 1, more closely spaced where the centres move fast
  /// The centres of the hybrid Wannier functions along a₁, in cells from −½ to ½: the loop's
  /// eigenphases over −2π. A row per band and a column per k₂. They ascend within a group, and are
  /// zero for one that is not closed.
  RealMatrix centres;
  std::vector<std::optional<int>> chern;  ///< of each group: the winding of its summed centres
};

/// Collective: the loops along the first reciprocal vector. The mesh must have no offset.
WilsonLoops wilson_loops(const BlochSolver& solver, const MeshStates& states,
                         const std::vector<BandGroup>& groups);

/// Collective: the same, with more loops and more points on them where `cells` show flux that the
/// mesh would miss. The flux only chooses the k-points, so the loops remain a check on it.
WilsonLoops wilson_loops(const BlochSolver& solver, const MeshStates& states,
                         const std::vector<BandGroup>& groups, const std::vector<FluxCell>& cells);

/// Collective: the loops of one set of bands, which must touch no others. `centres` has a row for
/// each band of the set, and `cells` hold the set's flux alone. The loops lie close enough to
/// follow each centre, and not only their sum, which stands still if two of them wind in opposite
/// senses.
WilsonLoops wilson_spectrum(const BlochSolver& solver, const MeshStates& states,
                            const BandGroup& set, const std::vector<FluxCell>& cells);

}  // namespace gyrowave::zone
