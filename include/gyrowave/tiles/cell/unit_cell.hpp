// The unit cell of a crystal as one rectangular tile.
#pragma once

#include "gyrowave/tiles/periodic/row_layout.hpp"

namespace gyrowave::tiles {

/// The frequencies at which a dispersive crystal is solved as it is. Beyond them its ferrites' μ
/// and κ level off, smoothly. That crystal has no pile-up of modes, so its bands can be counted
/// from the lowest, and within `exact` they are those of the real one.
struct DispersiveRange {
  Interval exact;
  Interval extent;  ///< a little wider; μ and κ level off at their values at its ends

  /// The frequency at which μ and κ are taken for a wave of this frequency.
  double of_ferrites(double frequency) const;
};

/// The crystal's rows are stacks of such tiles, like bricks.
class UnitCell {
 public:
  /// The mesh resolves the frequencies up to `highest`. Throws Error if it cannot be made.
  UnitCell(const crystal::Crystal& crystal, crystal::Medium medium, const DispersiveRange& range,
           double highest, double tolerance);

  const Palette& palette() const { return layout_.palette; }
  /// Its ports are a few points in each rod, at which a current excites the rod's resonances.
  const Kind& kind() const { return row_.tile; }
  const mesh::Mesh& mesh() const { return mesh_; }

  /// The Cartesian position of a point of the tile.
  Vec2 position(const Vec2& in_tile) const { return axes_.transpose() * (row_.corner + in_tile); }
  /// The point of the tile, and the lattice vector, that add up to a Cartesian position.
  std::pair<Vec2, Cell> locate(const Vec2& r) const;

  /// An unknown of the tile is `sign` times one of the crystal's unknowns, in this cell.
  struct Link {
    Index unknown = 0;
    Cell cell;
    double sign = 1;
  };
  /// For each unknown on the outline, without the ports.
  std::vector<Link> links(const TileUnknowns& outline) const;
  /// How many of the crystal's unknowns those amount to.
  Index distinct_unknowns(Index degree) const {
    return (row_.upper_segments + row_.own_segments) * degree - 1;
  }

 private:
  Mat2 axes_;
  Stack stack_;
  RowLayout layout_;
  RowKind row_;
  mesh::Mesh mesh_;
};

}  // namespace gyrowave::tiles
