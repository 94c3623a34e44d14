// A device cut into tiles, with the vertices and edges that they share.
#pragma once

#include "gyrowave/tiles/cutting/features.hpp"

namespace gyrowave::tiles {

/// A vertex of a tile, and the edge from it to the next. The number is −1 where the field is zero:
/// on metal, and on the outer boundary. For TE waves it is −1 only inside metal.
struct Corner {
  int vertex = -1;
  int edge = -1;
  bool backwards = false;  ///< whether the edge's own direction is the opposite one
};

struct Tile {
  int kind = 0;
  Vec2 origin;
  std::vector<Corner> corners = {};
  std::vector<Index> ports = {};  ///< the device's port for each of the kind's
  /// Vertices and edges are numbered as the tiles first meet them. These many are met before this
  /// tile.
  int earlier_vertices = 0;
  int earlier_edges = 0;
};

/// The tiles are in such an order that a run of them is compact. It is the same on every rank.
struct Layout {
  /// Throws Error if a port lies in no tile.
  Layout(const device::Device& device, const Features& features, const Resolution& resolution,
         const std::vector<Vec2>& ports);

  /// The tile that holds a point of the device; −1 in a tile that is all metal.
  Index tile_at(const Vec2& r) const;

  std::vector<Kind> kinds;
  std::vector<Tile> tiles;
  std::vector<Vec2> vertices;
  Index edges = 0;
  double snap;

 private:
  Bins bins_;
};

}  // namespace gyrowave::tiles
