// A sweep over independent points, such as wave numbers or frequencies. Groups of ranks share out
// the points, and the ranks of a group solve one point together.
#pragma once

#include "gyrowave/job/job.hpp"

namespace gyrowave::job {

struct Sweep {
  /// Work on the point with this index. It is collective over the group.
  using Task = std::function<void(Index point, const parallel::Communicator& group)>;

  std::string stage;        ///< for messages, such as "strip"
  std::string points;       ///< for messages, such as "kx"
  Index count = 0;          ///< of all the points
  std::vector<Index> todo;  ///< those that the journal does not hold yet
  int groups = 1;
  int most_ranks = 1;  ///< in one group

  /// If given, it is called for every point before any is solved, and may refuse the sweep.
  Task check = {};
  Task solve = {};
  /// Writes the points that were solved since the last call to the group's journal.
  std::function<void(const io::Journal&)> save = {};
};

/// Collective: solves and saves the points that are to do. Throws parallel::Stopped if the job's
/// rule ends the sweep early.
void run(const Sweep& sweep, const Job& job);

}  // namespace gyrowave::job
