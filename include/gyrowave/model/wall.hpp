// Which orbitals lie between two walls, and how the walls change the hoppings. Strips and evolution
// both use this. Throughout, the walls enclose the rods of the cells −half..half.
#pragma once

#include <set>
#include "gyrowave/model/lattice_model.hpp"
#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::model {

/// Orbitals are kept if they are centred up to this far (in a) beyond the last row of rods.
struct Cut {
  double bottom = 0;
  double top = 0;
};

/// The cells, along one axis, in which each orbital is kept.
struct Extent {
  std::vector<parallel::Range> kept;  ///< one range for each orbital
  parallel::Range cells;  ///< the smallest range that covers all of those and −half..half
};

/// The positions of the first and the last rod of the home cell, in cells along the axis.
Interval outermost_rods(const Lattice& lattice, const std::vector<Vec2>& rods, int axis);

/// The positions, in cells along the axis, of the two walls around the rods of cells −half..half.
/// Axis 0 counts columns, and axis 1 rows.
Interval wall_positions(const Lattice& lattice, const std::vector<Vec2>& rods, int axis, Index half,
                        Cut cut);

/// The orbitals between the walls of wall_positions. Throws InputError if there are none.
Extent cut_extent(const LatticeModel& model, int axis, Index half, Cut cut);

/// A row's index in the WallScalings of the nearer wall: 0 for the row just beyond the last row of
/// rods, 1 for that last row, and so on inwards.
inline Index rows_inward(Index row, Index half) { return half + 1 - std::abs(row); }
/// The matrix S of a row (see WallScalings); the identity away from the walls.
Matrix wall_scaling(const LatticeModel& model, Index row, Index half);
/// The rows whose equations S changes: those that have an S, and those that are coupled to them.
std::set<Index> scaled_rows(const LatticeModel& model, Index half);
/// The hoppings in the equations of a row, with the walls' scalings: S(row)† N(R) S(row + R.n).
Hoppings hoppings_from(const LatticeModel& model, Index row, Index half);

}  // namespace gyrowave::model
