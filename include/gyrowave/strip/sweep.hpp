// A sweep over kx on two levels: groups of ranks share out the kx, and a group shares a matrix.
#pragma once

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/io/journal.hpp"
#include "gyrowave/parallel/stop.hpp"
#include "gyrowave/strip/settings.hpp"

namespace gyrowave::strip {

/// The modes at a kx; it is collective over the group.
using KxSolver = std::function<std::vector<Mode>(double kx, const parallel::Communicator& group)>;

/// Collective: solves the kx that the journal lacks, and saves them in it as they finish. Throws
/// parallel::Stopped if the rule says so, and InputError if the window holds too many modes.
void sweep_kx(const Section& section, const Settings& settings, const KxSolver& solve,
              const io::Journal& journal, const parallel::StopRule& stop, Reporter& reporter);

}  // namespace gyrowave::strip
