// The fields at one time, written collectively.
#pragma once

#include "gyrowave/evolve/system.hpp"
#include "gyrowave/io/hdf5.hpp"
#include "gyrowave/wannier/functions.hpp"

namespace gyrowave::evolve {

struct Snapshot {
  double time = 0;
  double norm = 0;  ///< Σ|a|²
  double energy = 0;
  Vec2 centre;  ///< the mean position under |a|²; the origin if the field is zero
};

/// The cells that snapshots store. Throws InputError if there are none.
Rectangle stored_cells(const Layout& layout, const Settings& settings);

/// Where `part` lies in a dataset over `cells`, with `samples` points along each side of a cell.
/// The dataset is [snapshot, row, column, value], less the first and last axes if those are not
/// given.
io::Slab slab_of(const Rectangle& part, const Rectangle& cells, Index samples,
                 std::optional<Index> snapshot, std::optional<Index> values);
/// The amplitudes in these cells, in the order [row][column][orbital].
std::vector<Complex> by_cell(const ConstView& a, const Rectangle& cells);

/// Collective: declares /amplitude and /field for so many snapshots.
void declare_snapshots(io::File& file, const Layout& layout, const Settings& settings, Index count);
/// Collective: writes a file of one snapshot.
void write_snapshot(io::File& file, System& system, const wannier::Functions& functions,
                    const Settings& settings, double time, std::span<const Complex> state);

/// Collective: /time, /norm, /energy and /centre.
void write_totals(io::File& file, const std::vector<Snapshot>& snapshots);
std::vector<Snapshot> read_totals(const io::File& file);

}  // namespace gyrowave::evolve
