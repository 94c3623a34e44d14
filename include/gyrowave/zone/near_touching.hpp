// The places where two bands of a lattice model touch or nearly touch. The Berry flux gathers
// there, and may hide between the points of the mesh.
#pragma once

#include "gyrowave/zone/gaps.hpp"
#include "gyrowave/zone/refined_mesh.hpp"

namespace gyrowave::zone {

/// Collective: refines the mesh, for each boundary between two groups, wherever the states below it
/// change quickly or the bands could meet inside a plaquette. Groups that are found to touch are
/// merged, and lose their gap. The gaps come first. The other boundaries share what is left of
/// `spare_points`, the cheapest first. Those for which too few are left are merged too, and added
/// to `unresolved`.
Refinement follow_near_touchings(RefinedMesh& mesh, Separation& bands,
                                 std::vector<Index>& unresolved);

/// Collective: moves the edge of a gap where the refinement met a band inside it, and removes the
/// gaps that this closes.
void narrow_gaps(const RefinedMesh& mesh, std::vector<Gap>& gaps);

}  // namespace gyrowave::zone
