// Berry flux by the link variables of Fukui, Hatsugai and Suzuki, on a mesh that refines itself.
#pragma once

#include "gyrowave/zone/gaps.hpp"
#include "gyrowave/zone/mesh_states.hpp"
#include "gyrowave/zone/refined_mesh.hpp"

namespace gyrowave::zone {

/// A plaquette of the refined mesh that is not divided further.
struct FluxCell {
  Interval k1;
  Interval k2;
  RealVector flux;  ///< of each group
};

struct BerryFlux {
  /// The flux through the plaquette that starts at each mesh point: a row a group, a column a
  /// point. A row sums to 2π times the Chern number, docs/conventions.md (3); it is zero for a
  /// group that is not closed.
  RealMatrix plaquettes;
  Index added_points = 0;  ///< k-points that the refinement solved
  std::vector<FluxCell> cells = {};
};

/// Collective. A plaquette is quartered until its flux is small and the states at neighbouring
/// corners are alike. Throws Error if that does not end. The mesh has no offset.
BerryFlux berry_flux(const BlochSolver& solver, const MeshStates& states,
                     const std::vector<BandGroup>& groups);

/// Collective: the same, from a mesh that is already refined as `start` says. A group whose flux
/// cannot be resolved is merged with the band that comes nearest to it. Where that is not known to
/// be a touching, the number of bands below the lost boundary is added to `unresolved`.
BerryFlux resolve_flux(RefinedMesh& mesh, const Refinement& start, std::vector<BandGroup>& groups,
                       std::vector<Index>& unresolved);

}  // namespace gyrowave::zone
