// Where a wall cuts the lattice. Strips and evolution share it.
#pragma once

#include <set>
#include "gyrowave/model/lattice_model.hpp"
#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::model {

/// Orbitals are kept if they are centred up to this far beyond the last row of rods.
struct Cut {
  double bottom = 0;
  double top = 0;
};

/// The cells, along one axis, in which each orbital is kept.
struct Extent {
  std::vector<parallel::Range> kept;  ///< an orbital each
  parallel::Range cells;              ///< holds them all, and −half..half
};

/// The positions of the first and the last rod of the home cell, in cells along the axis.
Interval outermost_rods(const Lattice& lattice, const std::vector<Vec2>& rods, int axis);

/// The positions, in cells along the axis, of the two walls around the rods of cells −half..half.
/// Axis 0 counts columns, and axis 1 rows.
Interval wall_positions(const Lattice& lattice, const std::vector<Vec2>& rods, int axis, Index half,
                        Cut cut);

/// Throws InputError if no orbital is left between the walls.
Extent cut_extent(const LatticeModel& model, int axis, Index half, Cut cut);

/// How far inwards a row lies from the one beyond the last row of rods of the nearer wall.
inline Index rows_inward(Index row, Index half) { return half + 1 - std::abs(row); }
/// S of a row, between the walls around the rows −half..half.
Matrix wall_scaling(const LatticeModel& model, Index row, Index half);
/// The rows whose equations the walls' scalings change.
std::set<Index> scaled_rows(const LatticeModel& model, Index half);
/// The hoppings in the equations of a row.
Hoppings hoppings_from(const LatticeModel& model, Index row, Index half);

}  // namespace gyrowave::model
