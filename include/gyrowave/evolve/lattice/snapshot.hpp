// A lattice's amplitudes and electric field at one time, written collectively.
#pragma once

#include "gyrowave/evolve/lattice/system.hpp"
#include "gyrowave/evolve/storage/snapshots.hpp"
#include "gyrowave/wannier/functions.hpp"

namespace gyrowave::evolve {

/// The cells that snapshots store. Throws InputError if there are none.
Rectangle stored_cells(const Layout& layout, const Settings& settings);
SnapshotGrid snapshot_grid(const Layout& layout, const Settings& settings);

/// Collective: writes a file of one snapshot, and returns its totals.
Snapshot write_snapshot(io::File& file, System& system, const wannier::Functions& functions,
                        const Settings& settings, double time, std::span<const Complex> state);

}  // namespace gyrowave::evolve
