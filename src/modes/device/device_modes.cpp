#include "gyrowave/modes/device/device_modes.hpp"

#include <fmt/format.h>

#include "gyrowave/job/sweep.hpp"
#include "gyrowave/modes/device/cost.hpp"
#include "gyrowave/modes/device/slice_solver.hpp"
#include "gyrowave/modes/storage.hpp"
#include "gyrowave/parallel/failure.hpp"

namespace gyrowave::modes {
namespace {

/// Whether each slice stores fields. They are taken outwards from the middle of the window, until
/// they hold enough modes on each side of it.
std::vector<bool> slices_with_maps(const std::vector<WindowSlice>& slices,
                                   const DeviceSettings& settings) {
  const double middle = settings.window.middle();
  std::vector<bool> wanted(slices.size());
  for (std::size_t i = 0; i < slices.size(); ++i) {
    const double nearest = std::max({slices[i].own.low - middle, middle - slices[i].own.high, 0.0});
    Index nearer = 0;  // the modes that are nearer to the middle than any of this slice
    for (const WindowSlice& other : slices) {
      if (std::max(middle - other.own.low, other.own.high - middle) <= nearest)
        nearer += other.count;
    }
    // At a higher degree, a few of those may leave the window.
    constexpr Index kSpareModes = 4;
    wanted[i] = settings.fields > 0 && nearer < settings.fields + kSpareModes;
  }
  return wanted;
}

/// A mode, by its slice and its place there.
struct SliceAndMode {
  const SolvedSlice* slice;
  Index place;

  double frequency() const { return slice->spectrum.frequencies[place]; }
};

/// Each mode of the window once, by ascending frequency. It sets `below` and `count_proved`.
std::vector<SliceAndMode> joined_modes(const std::vector<WindowSlice>& plan,
                                       const std::vector<SolvedSlice>& slices,
                                       const DeviceSettings& settings, bool numbered,
                                       Resonances& result) {
  const auto count_under = [](const SolvedSlice& slice, double frequency) -> Index {
    return std::ranges::lower_bound(slice.spectrum.frequencies, frequency) -
           slice.spectrum.frequencies.begin();
  };
  std::vector<SliceAndMode> modes;
  Index begin = count_under(slices.front(), settings.window.low);
  result.below = slices.front().spectrum.below + begin;
  result.count_proved = true;
  for (std::size_t i = 0; i < slices.size(); ++i) {
    Joint joint{count_under(slices[i], settings.window.high), 0, true};
    if (i + 1 < slices.size()) {
      const double cut = plan[i].own.high;
      const double half = overlap_at(settings, cut) / 2;
      joint = join_slices(slices[i].spectrum, slices[i + 1].spectrum, {cut - half, cut + half},
                          slices[i].error + slices[i + 1].error, numbered);
    }
    for (Index place = begin; place < joint.end; ++place) modes.push_back({&slices[i], place});
    result.count_proved = result.count_proved && joint.is_proved && begin <= joint.end;
    begin = joint.begin;
  }
  std::ranges::stable_sort(modes, {}, &SliceAndMode::frequency);
  return modes;
}

DeviceModes gather_slices(const device::Device& device, const DeviceSettings& settings,
                          const std::vector<WindowSlice>& plan,
                          const std::vector<SolvedSlice>& slices) {
  DeviceModes result;
  result.grid = settings.grid;
  for (const SolvedSlice& slice : slices) {
    if (slice.degree == 0)
      throw Error(
          "a file of the search cannot be read back; the same command solves its modes again");
    result.error = std::max(result.error, slice.error);
    result.degree = std::max(result.degree, slice.degree);
    result.unknowns = std::max(result.unknowns, slice.unknowns);
  }
  const bool numbered = inertia_numbers_modes(device, settings.window.middle());
  for (const auto& [slice, place] : joined_modes(plan, slices, settings, numbered, result)) {
    if (const auto map = std::ranges::find(slice->mapped, place); map != slice->mapped.end())
      result.maps.push_back({std::ssize(result.modes), slice->file, map - slice->mapped.begin()});
    result.modes.push_back(slice->modes[place]);
    result.decay_rates.push_back(slice->decay_rates[place]);
  }
  result.knows_below = inertia_counts_from_zero(device, settings.window.high);
  if (!result.knows_below) result.below = 0;

  std::ranges::stable_sort(result.maps, {}, [&](const DeviceModes::Map& map) {
    return std::abs(result.modes[map.mode].frequency - settings.window.middle());
  });
  result.maps.resize(std::min(settings.fields, std::ssize(result.maps)));
  std::ranges::sort(result.maps, {}, &DeviceModes::Map::mode);
  return result;
}

void warn_of_doubtful_modes(const DeviceModes& result, Reporter& reporter) {
  // First-order theory errs by about the square of 1/Q, and more where modes overlap.
  constexpr double kLeastQuality = 20;
  if (!result.count_proved)
    reporter.warn(
        "the modes lie so close together that one may be missing or repeated where two slices of "
        "the window meet; lower modes.tolerance");
  for (std::size_t i = 0; i < result.modes.size(); ++i) {
    if (kLeastQuality * result.decay_rates[i] < kTwoPi * result.modes[i].frequency) continue;
    return reporter.warn(fmt::format(
        "the rods' loss gives some modes a Q below {:g}. It is taken only to first order, so their "
        "frequencies and decay rates are rough; [steady] has it exactly",
        kLeastQuality));
  }
}

}  // namespace

DeviceModes device_modes(const device::Device& device, const DeviceSettings& settings,
                         const job::Job& job) {
  const parallel::Communicator& comm = job.comm();
  if (!inertia_numbers_modes(device, settings.window.middle()))
    job.reporter.note(
        "a rod's permeability is negative in this window, so the search may be slow, or fail to "
        "converge");
  SliceSolver solver(device, settings);
  const std::vector<WindowSlice> plan = solver.plan(comm, job.reporter);
  const std::vector<bool> with_maps = slices_with_maps(plan, settings);

  job::Sweep sweep{"modes", "slices", std::ssize(plan), {}};
  const std::vector<SolvedSlice> earlier = saved_slices(job.journal, sweep.count);
  for (Index i = 0; i < sweep.count; ++i) {
    if (earlier[i].degree == 0) sweep.todo.push_back(i);
  }
  // Only the root of a group holds an eigenproblem, so larger groups need less memory on each rank.
  constexpr double kUsableShare = 0.8;
  const DeviceCost cost = cost_of(device, settings);
  const double room = std::max(kUsableShare * comm.memory_per_rank() - cost.bytes_per_rank, 1.0);
  const auto affordable =
      static_cast<Index>(comm.size() * std::min(1.0, room / cost.bytes_per_slice));
  sweep.groups = static_cast<int>(std::max<Index>(std::min(std::ssize(sweep.todo), affordable), 1));
  sweep.most_ranks = comm.size();
  sweep.solve = [&](Index i, const parallel::Communicator& group) {
    try {
      solver.solve(group, plan[i], with_maps[i], job.journal, i);
    } catch (const Error& error) {
      if (parallel::is_out_of_memory(error)) throw;
      throw Error(fmt::format("the modes from {:.7g} to {:.7g}: {}", plan[i].own.low,
                              plan[i].own.high, error.what()));
    }
  };
  sweep.save = [](const io::Journal& /*journal*/) {};  // each slice saves itself
  job::run(sweep, job);

  DeviceModes result =
      gather_slices(device, settings, plan, saved_slices(job.journal, sweep.count));
  warn_of_doubtful_modes(result, job.reporter);
  return result;
}

void write(io::File& file, const DeviceModes& result) {
  write_resonances(file, result.modes);
  file.write("decay_rate", result.decay_rates, "c/a");
  if (result.maps.empty()) return;

  const steady::MapGrid& grid = result.grid;
  std::vector<double> x(grid.columns);
  std::vector<double> y(grid.rows);
  for (Index i = 0; i < grid.columns; ++i) x[i] = grid.point(i, 0)[0];
  for (Index i = 0; i < grid.rows; ++i) y[i] = grid.point(0, i)[1];
  std::vector<Index> mapped(result.maps.size());
  std::ranges::transform(result.maps, mapped.begin(), &DeviceModes::Map::mode);
  file.write("maps/x", x, "a");
  file.write("maps/y", y, "a");
  file.write("maps/mode", mapped, "index");
  file.declare<Complex>("maps/field", {std::ssize(mapped), grid.rows, grid.columns}, "1/a");
  const parallel::Range rows = parallel::share(grid.rows, file.comm().rank(), file.comm().size());
  Vector values(rows.size() * grid.columns);
  for (Index i = 0; i < std::ssize(mapped); ++i) {
    const auto slab = [&](Index place) {
      return io::Slab{{place, rows.begin, 0}, {1, rows.size(), grid.columns}};
    };
    io::File::open(file.comm(), result.maps[i].file)
        .read_slab("maps/field", slab(result.maps[i].place), values.data());
    file.write_slab("maps/field", slab(i), values.data());
  }
}

void tidy_device_modes(const io::Journal& journal) { remove_slices(journal); }

}  // namespace gyrowave::modes
