// The projected bulk bands of a full-wave strip's crystals, and the edge modes between them.
#pragma once

#include "gyrowave/strip/maxwell/tile_strip.hpp"
#include "gyrowave/strip/result.hpp"

namespace gyrowave::strip {

/// Collective: the bands of each crystal of the plan in turn, accurate enough for a figure. They
/// are all those that reach below the window's top, and at least five. Without
/// Plan::has_lowest_band, they are only the parts of the bands that lie in the window.
BulkRanges bulk_ranges(const parallel::Communicator& comm, const Plan& plan, Interval window);

/// The modes of the two half-planes of a strip's crystal, as for a lattice model.
std::vector<Mode> half_plane_modes(const TileStrip& strip, double kx, Interval window,
                                   ProfileRule rule);

}  // namespace gyrowave::strip
