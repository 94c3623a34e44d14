#include "gyrowave/job/sweep.hpp"

#include <fmt/format.h>

#include "gyrowave/parallel/groups.hpp"

namespace gyrowave::job {
namespace {

std::vector<Index> share_of(const Sweep& sweep, int group) {
  const parallel::Range run = parallel::share(std::ssize(sweep.todo), group, sweep.groups);
  std::vector<Index> share;
  for (Index i = 0; i < std::ssize(sweep.todo); ++i) {
    if (sweep.in_runs ? run.contains(i) : i % sweep.groups == group) share.push_back(sweep.todo[i]);
  }
  return share;
}

/// Collective over the group: solves the group's points, and returns how many it finished before
/// the job had to stop.
std::size_t solve_share(const Sweep& sweep, const std::vector<Index>& share, const Job& job,
                        const parallel::Communicator& group) {
  // Writing a file takes some milliseconds, so quick points are saved together, this often.
  constexpr double kSecondsUnsaved = 0.25;
  std::size_t done = 0;
  double saved_at = MPI_Wtime();
  for (bool stopping = false; done < share.size() && !stopping;) {
    const double started = MPI_Wtime();
    sweep.solve(share[done++], group);
    stopping = job.stop.due(group, MPI_Wtime() - started);
    if (stopping || done == share.size() || group.max(MPI_Wtime() - saved_at) > kSecondsUnsaved) {
      sweep.save(job.journal.among(group));
      saved_at = MPI_Wtime();
    }
    job.reporter.progress("sweep of " + sweep.points,
                          static_cast<double>(done) / static_cast<double>(share.size()));
  }
  return done;
}

}  // namespace

void run(const Sweep& sweep, const Job& job) {
  const Index left = std::ssize(sweep.todo);
  if (left < sweep.count)
    job.reporter.note(fmt::format("resumed with {} of {} {} done", sweep.count - left, sweep.count,
                                  sweep.points));
  if (left == 0) return;

  const parallel::Communicator& comm = job.comm();
  const parallel::Groups groups(comm, sweep.groups, sweep.most_ranks);
  const parallel::Communicator group = groups.comm();
  if (comm.size() > 1)
    job.reporter.note(fmt::format("{} {} at a time, each on up to {} rank(s)", sweep.groups,
                                  sweep.points, comm.max(groups.index() < 0 ? 0 : group.size())));
  std::vector<Index> share;
  if (groups.index() >= 0) share = share_of(sweep, groups.index());

  if (sweep.check) {
    groups.run([&] {
      for (const Index point : share) sweep.check(point, group);
    });
  }
  std::size_t done = 0;
  const auto release = [&] {
    if (sweep.release) sweep.release();
  };
  try {
    groups.run([&] { done = solve_share(sweep, share, job, group); });
  } catch (const Error&) {
    release();
    throw;
  }
  release();
  if (const double unsolved =
          comm.sum(group.is_root() ? static_cast<double>(share.size() - done) : 0);
      unsolved > 0) {
    throw parallel::Stopped(fmt::format("{}: stopped with {:.0f} of {} {} left", sweep.stage,
                                        unsolved, sweep.count, sweep.points));
  }
}

}  // namespace gyrowave::job
