// The part of the plane that is cut into tiles.
#pragma once

#include "gyrowave/tiles/kind.hpp"

namespace gyrowave::tiles {

/// Vertices that are within this many times Extent::snap are merged. The mesher needs them further
/// apart than its own three.
inline constexpr double kMergedSnaps = 4;

struct Extent {
  /// The device's box. At an open side it is larger where a rod or a current would be too near.
  Box box;
  std::vector<Shape> metals;  ///< the device's, and their continuations into that margin
  double spacing = 0;         ///< the usual size of a tile
  double pitch = 0;           ///< of the tiles in empty space, if there is no crystal to follow

  /// Points that are closer than this are one. It is far above the rounding of positions, and far
  /// below what could change a result.
  double snap() const { return 2e-8 * spacing; }
};

/// `wavenumber` is the background's largest.
Extent extent_of(const device::Device& device, const std::vector<Vec2>& ports, double wavenumber);

/// The points whose Voronoi cells are the tiles: the device's sites, and more in the space between.
std::vector<Vec2> seeds_of(const device::Device& device, const Extent& extent);

/// The part of the box that is nearer to each seed than to any other, anticlockwise.
std::vector<std::vector<Vec2>> voronoi_cells(const std::vector<Vec2>& seeds, const Box& box);

}  // namespace gyrowave::tiles
