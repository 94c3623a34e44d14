// Berry flux by the link variables of Fukui, Hatsugai and Suzuki, on a mesh that refines itself.
#pragma once

#include "gyrowave/zone/gaps.hpp"
#include "gyrowave/zone/mesh_states.hpp"

namespace gyrowave::zone {

class RefinedMesh;
struct Refinement;

/// A plaquette of the refined mesh that is not divided further.
struct FluxCell {
  Interval k1;      ///< its extent along the first reciprocal vector
  Interval k2;      ///< and along the second
  RealVector flux;  ///< the Berry flux of each group of bands through it
};

/// The Berry flux of each group of bands, over the whole zone.
struct BerryFlux {
  /// The flux through the plaquette that starts at each mesh point, with a row per group and a
  /// column per point. A row sums to 2π times the Chern number, docs/conventions.md (3); it is zero
  /// for a group that is not closed.
  RealMatrix plaquettes;
  Index added_points = 0;            ///< k-points that the refinement solved
  std::vector<FluxCell> cells = {};  ///< the plaquettes after refinement, which tile the zone
};

/// Collective. A plaquette is quartered until its flux is small and the states at neighbouring
/// corners are alike. Throws Error if the refinement reaches its limits first. The mesh must have
/// no offset.
BerryFlux berry_flux(const BlochSolver& solver, const MeshStates& states,
                     const std::vector<BandGroup>& groups);

/// Collective: the same, but the plaquettes in `start` are quartered from the outset, and it does
/// not give up. A group whose flux cannot be resolved is merged with the neighbouring group that
/// comes nearest to it. Unless the two are known to touch, the top band of the lower one, counted
/// from 1, is added to `unresolved`.
BerryFlux resolve_flux(RefinedMesh& mesh, const Refinement& start, std::vector<BandGroup>& groups,
                       std::vector<Index>& unresolved);

}  // namespace gyrowave::zone
