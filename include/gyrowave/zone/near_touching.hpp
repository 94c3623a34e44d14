// The places where two bands of a lattice model touch or nearly touch. The Berry curvature is
// concentrated there, in peaks that the points of the mesh may miss.
#pragma once

#include "gyrowave/zone/gaps.hpp"
#include "gyrowave/zone/refined_mesh.hpp"

namespace gyrowave::zone {

/// Collective: finds the plaquettes that the Berry flux needs quartered. For each boundary between
/// two neighbouring groups of bands, it refines the mesh wherever the states below the boundary
/// change quickly, or the bands could meet inside a plaquette. Groups that turn out to touch are
/// merged, and any gap between them is removed.
///
/// Boundaries with a gap are refined first, and with a larger budget. The others share what is left
/// of `refinement_budget`, the cheapest first. Where the budget runs out the two groups are merged
/// too, and the top band of the lower one, counted from 1, is added to `unresolved`.
Refinement follow_near_touchings(RefinedMesh& mesh, Separation& bands,
                                 std::vector<Index>& unresolved);

/// Collective: narrows each gap in which a point of the refined mesh has a frequency, and removes
/// the gaps that this closes.
void narrow_gaps(const RefinedMesh& mesh, std::vector<Gap>& gaps);

}  // namespace gyrowave::zone
