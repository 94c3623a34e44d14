// The layout of snapshots in an HDF5 file.
#pragma once

#include "gyrowave/core/lattice.hpp"
#include "gyrowave/evolve/grid/field.hpp"
#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::evolve {

/// The totals over the whole domain at one time.
struct Snapshot {
  double time = 0;
  double norm = 0;  ///< Σ|a|²
  double energy = 0;
  Vec2 centre;  ///< the mean position under |a|²; the origin if the field is zero

  static auto members(auto& self) {
    return std::tie(self.time, self.norm, self.energy, self.centre);
  }
};

/// The points at which a snapshot stores the fields. They are the same in every cell of a
/// rectangle.
struct SnapshotGrid {
  Lattice lattice;
  Rectangle cells;
  std::vector<Vec2> centres;  ///< the positions of the amplitudes of cell 0
  Index field_samples = 0;    ///< of the electric field, along each side of a cell; 0 for none
};

/// Where `part` lies in a dataset that covers `cells`, with `samples` points along each side of a
/// cell. The dataset's axes are [snapshot, row, column, value]. The first is left out if no
/// `snapshot` index is given, and the last if no number of `values` is.
io::Slab slab_of(const Rectangle& part, const Rectangle& cells, Index samples,
                 std::optional<Index> snapshot, std::optional<Index> values);
/// The amplitudes in these cells, in the order [row][column][orbital].
std::vector<Complex> by_cell(const ConstView& a, const Rectangle& cells);

/// Collective: declares /amplitude and /field for `count` snapshots.
void declare_snapshots(io::File& file, const SnapshotGrid& grid, Index count);

/// Collective: /time, /norm, /energy and /centre.
void write_totals(io::File& file, const std::vector<Snapshot>& snapshots);
std::vector<Snapshot> read_totals(const io::File& file);

}  // namespace gyrowave::evolve
