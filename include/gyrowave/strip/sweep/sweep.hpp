// A sweep over kx: groups of ranks share out the kx, and a group shares one matrix.
#pragma once

#include "gyrowave/job/job.hpp"
#include "gyrowave/strip/modes/modes.hpp"

namespace gyrowave::strip {

/// The modes at a kx; it is collective over the group.
using KxSolver = std::function<std::vector<Mode>(double kx, const parallel::Communicator& group)>;

/// What to sweep, and how to divide the ranks.
struct KxSweep {
  std::vector<double> kx;
  /// The window in which the solver searches the section's own matrix. Only such a search can be
  /// shared by several ranks, so without a window each kx gets one rank.
  std::optional<Interval> window = {};
  std::optional<int> ranks_per_kx = {};  ///< if empty, chosen from the memory and the number of kx
};

/// Collective: solves the kx that the job's journal lacks, and saves them in it as they finish.
/// Throws InputError if the window holds too many modes for the memory.
void sweep_kx(const Section& section, const KxSweep& plan, const KxSolver& solve,
              const job::Job& job);

}  // namespace gyrowave::strip
