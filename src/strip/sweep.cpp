#include "gyrowave/strip/sweep.hpp"

#include <fmt/core.h>
#include <utility>
#include "gyrowave/parallel/groups.hpp"
#include "gyrowave/strip/sweep_store.hpp"

namespace gyrowave::strip {

namespace {

/// The number of groups, and the most ranks in one.
std::pair<int, int> choose_groups(const parallel::Communicator& comm, const Section& section,
                                  const Settings& settings, Index kx_count) {
  const auto within = [](double value, Index most) {
    return static_cast<int>(std::clamp(value, 1.0, static_cast<double>(most)));
  };
  if (settings.infinite || !settings.window)
    return {within(static_cast<double>(kx_count), comm.size()), 1};
  const int most = within(comm.size(), section.most_ranks());
  const double bytes = section.bytes();
  const int least = within(settings.ranks_per_kx.value_or(
                               within(std::ceil(bytes / (0.8 * comm.memory_per_rank())), most)),
                           most);
  const int useful =
      settings.ranks_per_kx ? least : std::max(least, section.useful_ranks(comm.size()));
  return {within(static_cast<double>(kx_count), comm.size() / least), useful};
}

/// A window's modes must fit in half the memory of the ranks that solve them.
void require_room(const parallel::Communicator& group, const Section& section, double kx,
                  Interval window, double bytes) {
  const double most = std::floor(bytes / 2 / sizeof(Complex) / static_cast<double>(section.size()));
  double count = section.expected_modes(kx, window).value_or(static_cast<double>(section.size()));
  if (section.hermitian() && 2 * count > most)
    count =
        static_cast<double>(count_in(section.problem(group, kx), search_box(section, window).real));
  if (count <= most) return;
  throw InputError(
      "strip.window",
      fmt::format("at kx = {:g} it holds {}{:.0f} modes of {} unknowns each, and there is room for "
                  "{:.0f}; narrow it, or the strip",
                  kx, section.hermitian() ? "" : "about ", count, section.size(), most));
}

}  // namespace

void sweep_kx(const Section& section, const Settings& settings, const KxSolver& solve,
              const io::Journal& journal, const parallel::StopRule& stop, Reporter& reporter) {
  // Quick kx are saved a few at a time, since a file costs some milliseconds.
  constexpr double kSecondsUnsaved = 0.25;
  const parallel::Communicator& comm = journal.comm();
  const SweepStore stored(journal, std::ssize(settings.kx));
  std::vector<Index> todo;
  for (Index i = 0; i < std::ssize(settings.kx); ++i) {
    if (!stored.has(i)) todo.push_back(i);
  }
  if (todo.size() < settings.kx.size())
    reporter.note(fmt::format("resumed with {} of {} kx done", settings.kx.size() - todo.size(),
                              settings.kx.size()));
  if (todo.empty()) return;

  const auto [count, most] = choose_groups(comm, section, settings, std::ssize(todo));
  const parallel::Groups groups(comm, count, most);
  const parallel::Communicator group = groups.comm();
  if (comm.size() > 1)
    reporter.note(fmt::format("{} kx at a time, each on up to {} rank(s)", count,
                              comm.max(groups.index() < 0 ? 0 : group.size())));
  std::vector<Index> mine;
  for (Index i = groups.index(); i >= 0 && i < std::ssize(todo); i += count)
    mine.push_back(todo[i]);

  const double bytes = comm.memory_per_rank() * group.size();
  groups.run([&] {
    for (std::size_t i = 0; i < mine.size() && settings.window && !settings.infinite; ++i)
      require_room(group, section, settings.kx[mine[i]], *settings.window, bytes);
  });

  std::size_t done = 0;
  groups.run([&] {
    std::vector<Solved> batch;
    double saved_at = MPI_Wtime();
    for (bool stopping = false; done < mine.size() && !stopping;) {
      const double started = MPI_Wtime();
      batch.emplace_back(mine[done], solve(settings.kx[mine[done]], group));
      ++done;
      stopping = stop.due(group, MPI_Wtime() - started);
      if (stopping || done == mine.size() || group.max(MPI_Wtime() - saved_at) > kSecondsUnsaved) {
        store_solved(journal.among(group), std::exchange(batch, {}), section.profile_size());
        saved_at = MPI_Wtime();
      }
      reporter.progress("kx sweep", static_cast<double>(done) / static_cast<double>(mine.size()));
    }
  });
  if (const double left = comm.sum(group.is_root() ? static_cast<double>(mine.size() - done) : 0);
      left > 0) {
    throw parallel::Stopped(
        fmt::format("strip: stopped with {:.0f} of {} kx left", left, settings.kx.size()));
  }
}

}  // namespace gyrowave::strip
