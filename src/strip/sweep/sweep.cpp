#include "gyrowave/strip/sweep/sweep.hpp"

#include <fmt/format.h>
#include <utility>
#include "gyrowave/job/sweep.hpp"
#include "gyrowave/strip/modes/window.hpp"
#include "gyrowave/strip/sweep/saved_modes.hpp"

namespace gyrowave::strip {

namespace {

/// Chooses the number of groups, and the most ranks in one. A group gets at least the ranks whose
/// memory it needs, and more only if there are ranks to spare.
std::pair<int, int> choose_groups(const parallel::Communicator& comm, const Section& section,
                                  const KxSweep& plan, Index kx_count) {
  constexpr double kUsableShare = 0.8;  // of the memory; the rest is for the modes and the output
  const auto within = [](double value, Index most) {
    return static_cast<int>(std::clamp(value, 1.0, static_cast<double>(most)));
  };
  if (!plan.window) return {within(static_cast<double>(kx_count), comm.size()), 1};
  const int most = within(comm.size(), section.most_ranks());
  const double bytes = section.bytes();
  const int least = within(plan.ranks_per_kx.value_or(within(
                               std::ceil(bytes / (kUsableShare * comm.memory_per_rank())), most)),
                           most);
  const int useful = plan.ranks_per_kx ? least : std::max(least, section.useful_ranks(comm.size()));
  return {within(static_cast<double>(kx_count), comm.size() / least), useful};
}

/// Throws InputError unless the window's modes fit in half of `bytes`, the group's memory.
void require_room(const parallel::Communicator& group, const Section& section, double kx,
                  Interval window, double bytes) {
  const double most = std::floor(bytes / 2 / sizeof(Complex) / static_cast<double>(section.size()));
  double count = section.expected_modes(kx, window).value_or(static_cast<double>(section.size()));
  // The estimate is rough, so near the limit the modes are counted exactly, where that is possible.
  constexpr double kEstimateMargin = 2;
  if (section.hermitian() && kEstimateMargin * count > most) {
    explaining_failure(kx, [&] {
      count = static_cast<double>(
          count_in(section.problem(group, kx), search_box(section, window).real));
    });
  }
  if (count <= most) return;
  throw InputError(
      "strip.window",
      fmt::format("at kx = {:g} it holds {}{:.0f} modes of {} unknowns each, and there is room for "
                  "{:.0f}; narrow it, or the strip",
                  kx, section.hermitian() ? "" : "about ", count, section.size(), most));
}

}  // namespace

void sweep_kx(const Section& section, const KxSweep& plan, const KxSolver& solve,
              const job::Job& job) {
  job::Sweep sweep{"strip", "kx", std::ssize(plan.kx), {}};
  const SavedModes saved(job.journal, sweep.count);
  for (Index i = 0; i < sweep.count; ++i) {
    if (!saved.has(i)) sweep.todo.push_back(i);
  }
  std::tie(sweep.groups, sweep.most_ranks) =
      choose_groups(job.comm(), section, plan, std::ssize(sweep.todo));
  if (const std::optional<Interval> window = plan.window) {
    sweep.check = [&, window, bytes = job.comm().memory_per_rank()](
                      Index i, const parallel::Communicator& group) {
      require_room(group, section, plan.kx[i], *window, bytes * group.size());
    };
  }
  std::vector<Solved> batch;
  sweep.solve = [&](Index i, const parallel::Communicator& group) {
    batch.emplace_back(i, solve(plan.kx[i], group));
  };
  sweep.save = [&](const io::Journal& journal) {
    store_solved(journal, std::exchange(batch, {}), section.profile_size());
  };
  job::run(sweep, job);
}

}  // namespace gyrowave::strip
