// The mesher: Delaunay refinement, with exact arcs.
#pragma once

#include "gyrowave/mesh/mesh.hpp"

namespace gyrowave::mesh {

/// Each triangle is small enough for the wave number and the foci, has no very obtuse angle, and is
/// not much distorted by its arcs. Small angles are allowed, since they do not harm the
/// polynomials; so bodies may touch or nearly touch. Throws Error if the scene needs too many
/// triangles.
Mesh make_mesh(const Scene& scene);

}  // namespace gyrowave::mesh
