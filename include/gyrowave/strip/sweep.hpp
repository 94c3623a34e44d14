// A sweep over kx on two levels: groups of ranks share out the kx, and a group shares a matrix.
#pragma once

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/io/journal.hpp"
#include "gyrowave/parallel/stop.hpp"
#include "gyrowave/strip/settings.hpp"

namespace gyrowave::strip {

/// Collective: solves the kx that the journal lacks, and saves them in it as they finish. Throws
/// parallel::Stopped if the rule says so, and InputError if the window holds too many modes.
void sweep_kx(const Geometry& geometry, const Settings& settings, const io::Journal& journal,
              const parallel::StopRule& stop, Reporter& reporter);

/// The settings' window, or else every frequency that the strip can have.
Interval window_of(const Geometry& geometry, const Settings& settings);

}  // namespace gyrowave::strip
