// The constrained Delaunay triangulation of a polygon with points and segments in it.
#pragma once

#include <array>
#include <vector>

#include "gyrowave/core/types.hpp"

namespace gyrowave::mesh {

/// Two points, by their indices.
using Link = std::pair<int, int>;
/// Three points, anticlockwise.
using Triple = std::array<int, 3>;

/// Triangles that fill the polygon whose sides are `outline`, anticlockwise, and have each of
/// `walls` as an edge. No two of those may cross. Throws Error if a point lies on one of them.
std::vector<Triple> triangulate(const std::vector<Vec2>& points, const std::vector<Link>& outline,
                                const std::vector<Link>& walls);

}  // namespace gyrowave::mesh
