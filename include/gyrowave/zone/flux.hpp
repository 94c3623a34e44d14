// Berry flux by the link variables of Fukui, Hatsugai and Suzuki, on a mesh that refines itself.
#pragma once

#include "gyrowave/zone/gaps.hpp"
#include "gyrowave/zone/mesh_states.hpp"

namespace gyrowave::zone {

struct BerryFlux {
  /// The flux through the plaquette that starts at each mesh point: a row a group, a column a
  /// point. A row sums to 2π times the Chern number, docs/conventions.md (3); it is zero for a
  /// group that is not closed.
  RealMatrix plaquettes;
  Index added_points = 0;  ///< k-points that the refinement solved
};

/// Collective. A plaquette is quartered until its flux is small and the states at neighbouring
/// corners are alike. Throws Error if that does not end. The mesh has no offset.
BerryFlux berry_flux(const BlochSolver& solver, const MeshStates& states,
                     const std::vector<BandGroup>& groups);

}  // namespace gyrowave::zone
