// The division of a rectangle of cells into tiles, one for each rank.
#pragma once

#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::evolve {

using parallel::Range;

/// A rectangle of lattice cells.
struct Rectangle {
  Range columns;
  Range rows;

  Index cells() const { return columns.size() * rows.size(); }
  bool contains(Cell cell) const { return columns.contains(cell.m) && rows.contains(cell.n); }
  Rectangle operator&(const Rectangle& other) const {
    return {columns & other.columns, rows & other.rows};
  }
  Rectangle shifted(Cell by) const { return {columns.shifted(by.m), rows.shifted(by.n)}; }
  /// Wider by `margin` on every side; an empty rectangle stays empty.
  Rectangle grown(Cell margin) const;
  /// Up to four rectangles that cover what lies in this one and not in `inner`.
  std::vector<Rectangle> without(const Rectangle& inner) const;
};

/// A grid of tiles, one for each rank, shaped to make the exchange between them cheapest. Tiles may
/// be empty.
class Tiling {
 public:
  /// If `periodic`, the last column is followed by the first.
  Tiling(const parallel::Communicator& comm, const Rectangle& whole, bool periodic);

  const parallel::Communicator& comm() const { return comm_; }
  const Rectangle& whole() const { return whole_; }
  /// The number of tiles along a₁ (m) and along a₂ (n).
  Cell grid() const { return grid_; }
  Rectangle tile(int rank) const;
  /// The rank whose tile has this cell.
  int rank_with(Cell cell) const;
  Rectangle mine() const { return tile(comm_.rank()); }

  bool periodic() const { return periodic_; }
  /// This rank's tile without a border of this depth, on each side at which the domain continues.
  Rectangle interior(Cell depth) const;

 private:
  parallel::Communicator comm_;
  Rectangle whole_;
  bool periodic_;
  Cell grid_;
};

}  // namespace gyrowave::evolve
