// A sweep over independent points, such as wave numbers or frequencies. Groups of ranks share out
// the points, and the ranks of a group solve one point together.
#pragma once

#include "gyrowave/job/job.hpp"

namespace gyrowave::job {

/// The points of a sweep, how the ranks are grouped, and the work to do.
struct Sweep {
  /// Work on the point with this index. It is collective over the group.
  using Task = std::function<void(Index point, const parallel::Communicator& group)>;

  std::string stage;        ///< for messages, such as "strip"
  std::string points;       ///< for messages, such as "kx"
  Index count = 0;          ///< the number of points, solved or not
  std::vector<Index> todo;  ///< the indices of the points that the journal does not hold yet
  int groups = 1;
  int most_ranks = 1;  ///< in one group
  /// Whether each group takes a run of neighbouring points, since those share work. Otherwise the
  /// points are dealt out in turn, which evens out their costs.
  bool in_runs = false;

  /// If given, it is called for every point to do before any is solved. It may throw to refuse the
  /// sweep.
  Task check = {};
  Task solve = {};
  /// Writes the points that were solved since the last call to the group's journal.
  std::function<void(const io::Journal&)> save = {};
  /// If given, it is called when a group has ended, however it ended, to free what was made on its
  /// communicator.
  std::function<void()> release = {};
};

/// Collective: solves and saves the points in `todo`. Throws parallel::Stopped if the job must stop
/// before they are all done.
void run(const Sweep& sweep, const Job& job);

}  // namespace gyrowave::job
