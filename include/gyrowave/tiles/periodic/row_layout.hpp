// A stack cut into rectangular tiles: one period of each row.
#pragma once

#include "gyrowave/parallel/communicator.hpp"
#include "gyrowave/tiles/elements/condensed.hpp"
#include "gyrowave/tiles/periodic/stack.hpp"

namespace gyrowave::tiles {

/// Which unknowns of the stack a vertex or an edge of a tile has. Each line of a row is cut into
/// segments, and a segment has the vertex at its left or lower end, and its edge's modes.
struct RowPlace {
  enum class Line {
    kLower,  ///< the joint with the row below
    kUpper,
    kOwn,   ///< the tile's left side, whose first vertex is on a joint, and then any free wall
    kZero,  ///< a wall on which the field vanishes
  };

  Line line = Line::kZero;
  Index segment = 0;
  int periods = 0;  ///< it lies so many periods along x from where those unknowns do
};

/// Consecutive rows that are alike.
struct RowKind {
  /// A vertex of the tile, and the edge from it to the next.
  struct Point {
    RowPlace vertex;
    RowPlace edge;
    bool backwards = false;  ///< whether the segment runs the other way
  };

  /// An unknown on the tile's outline is `sign` times the unknown `on_line` of its place's line.
  struct Unknown {
    Index of_tile = 0;
    RowPlace place;
    Index on_line = 0;
    double sign = 1;
  };
  /// All those that are not held at zero.
  std::vector<Unknown> unknowns(const TileUnknowns& outline) const;

  parallel::Range rows;
  Kind tile = {};
  Vec2 corner = Vec2::Zero();  ///< the tile's lower left one, from the row's origin
  std::vector<Point> points = {};
  Index upper_segments = 0;  ///< 0 for the last row
  Index own_segments = 0;
};

/// Its cost does not depend on the number of rows.
struct RowLayout {
  /// It resolves waves that are `margin` times shorter than those of the frequencies.
  RowLayout(const Stack& stack, Interval frequencies, double tolerance, double margin = 1);

  Palette palette;
  Resolution resolution;
  double snap = 0;
  std::vector<RowKind> kinds;  ///< from the bottom

 private:
  struct Sample;
  RowLayout(const Sample& sample, Interval frequencies, double tolerance, double margin);
};

}  // namespace gyrowave::tiles
