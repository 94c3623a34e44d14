#include "gyrowave/evolve/storage/history.hpp"

#include <fmt/format.h>
#include <numeric>
#include "gyrowave/evolve/storage/draft.hpp"
#include "gyrowave/evolve/storage/view.hpp"
#include "gyrowave/zone/survey.hpp"

namespace gyrowave::evolve {

namespace {

constexpr const char* kSnapshotKind = "snapshot";
constexpr const char* kSamplesKind = "samples";
constexpr const char* kOutlineKind = "outline";

Range my_share(const io::File& file, Index count) {
  return parallel::share(count, file.comm().rank(), file.comm().size());
}

void write_indices(io::File& file, const std::string& name, Range range) {
  const Range mine = my_share(file, range.size());
  std::vector<Index> indices(mine.size());
  std::iota(indices.begin(), indices.end(), range.begin + mine.begin);
  file.declare<Index>(name, {range.size()}, "cells");
  file.write_slab(name, {{mine.begin}, {mine.size()}}, indices.data());
}

void write_grid(io::File& file, const SnapshotGrid& grid) {
  zone::write(file, grid.lattice);
  file.write("centres", grid.centres, "a");
  write_indices(file, "rows", grid.cells.rows);
  write_indices(file, "columns", grid.cells.columns);
}

void declare_samples(io::File& file, const Schedule& schedule, Range samples) {
  file.set_integer("/", "first_sample", samples.begin);
  file.declare<Complex>("probes/field", {samples.size(), std::ssize(schedule.probes)}, "1/a");
  file.declare<double>("lines/flux", {samples.size(), std::ssize(schedule.lines)}, "(c/a)³");
}

/// Copies this rank's slab to the place `shift` further along the first axis, and returns it.
template <class T>
std::vector<T> copy_slab(const io::File& from, io::File& to, const std::string& name, io::Slab slab,
                         Index shift) {
  std::vector<T> values(io::File::element_count(slab.count));
  from.read_slab(name, slab, values.data());
  slab.offset[0] += shift;
  to.write_slab(name, slab, values.data());
  return values;
}

}  // namespace

History::History(io::Journal journal, Schedule schedule)
    : journal_(std::move(journal)), schedule_(std::move(schedule)) {
  std::vector<std::filesystem::path> paths = journal_.files(kSnapshotKind);
  for (const auto& path : journal_.files(kSamplesKind)) paths.push_back(path);
  paths.push_back(journal_.result());
  // The numbers of a file's samples, and the totals of its snapshots.
  using Contents = std::pair<Range, std::vector<Snapshot>>;
  const std::vector<Contents> contents = journal_.comm().map(std::ssize(paths), [&](Index i) {
    Contents found;
    const bool readable = io::try_reading(paths[i], [&](const io::File& file) {
      if (file.text("/", "run") != journal_.run()) return;
      if (file.has("probes"))
        found.first =
            Range{0, file.shape("probes/field").at(0)}.shifted(file.integer("/", "first_sample"));
      if (file.has("time")) found.second = read_totals(file);
    });
    return readable ? found : Contents();
  });
  for (std::size_t i = 0; i < paths.size(); ++i) {
    const auto& [samples, snapshots] = contents[i];
    if (samples.size() > 0) samples_.push_back({paths[i], samples});
    for (Index j = 0; j < std::ssize(snapshots); ++j)
      snapshots_[snapshots[j].time] = {paths[i], j, snapshots[j]};
  }
  recover_snapshots(
      journal_, [&](double time) { return !snapshots_.contains(time); },
      [&](double time, const std::function<Snapshot(io::File&)>& write) {
        add_snapshot(time, write);
      });
}

const History::SavedSamples* History::file_with(Index sample) const {
  const SavedSamples* best = nullptr;
  for (const SavedSamples& place : samples_) {
    if (place.numbers.contains(sample) &&
        (best == nullptr || place.numbers.end > best->numbers.end))
      best = &place;
  }
  return best;
}

bool History::holds(double time) const {
  for (Index sample = 0; sample < schedule_.samples_until(time);
       sample = file_with(sample)->numbers.end) {
    if (file_with(sample) == nullptr) return false;
  }
  return std::ranges::all_of(schedule_.snapshots,
                             [&](double t) { return t > time || snapshots_.contains(t); });
}

std::vector<Snapshot> History::totals() const {
  std::vector<Snapshot> all;
  all.reserve(schedule_.snapshots.size());
  for (const double time : schedule_.snapshots) all.push_back(snapshots_.at(time).totals);
  return all;
}

void History::add_snapshot(double time, const std::function<Snapshot(io::File&)>& write) {
  if (snapshots_.contains(time)) return;
  SavedSnapshot saved;
  saved.path = journal_.add(kSnapshotKind, [&](io::File& file) { saved.totals = write(file); });
  snapshots_[time] = saved;
}

void History::add_samples(const Samples& samples) {
  const Range numbers{samples.first, samples.first + samples.probes.cols()};
  if (numbers.size() == 0) return;
  const auto write = [&](io::File& file) {
    declare_samples(file, schedule_, numbers);
    const Index rows = file.comm().is_root() ? numbers.size() : 0;
    file.write_slab("probes/field", {{0, 0}, {rows, samples.probes.rows()}}, samples.probes.data());
    file.write_slab("lines/flux", {{0, 0}, {rows, samples.flux.rows()}}, samples.flux.data());
  };
  samples_.push_back({journal_.add(kSamplesKind, write), numbers});
}

void History::copy_to(io::File& file, const SnapshotGrid& grid,
                      const std::function<void()>& between) const {
  assemble_in(file, grid, between, false);
}

void History::move_to(io::File& file, const SnapshotGrid& grid,
                      const std::function<void()>& between) const {
  assemble_in(file, grid, between, true);
}

void History::assemble_in(io::File& file, const SnapshotGrid& grid,
                          const std::function<void()>& between, bool moving) const {
  file.set_text("/", "run", journal_.run());
  write_grid(file, grid);
  const Index count = std::ssize(schedule_.snapshots);
  std::optional<SnapshotMover> mover;
  if (moving)
    mover.emplace(journal_, file, grid, count);
  else
    declare_snapshots(file, grid, count);

  const ViewWriter view(file, grid);
  for (Index index = 0; index < count; ++index) {
    // The files of the snapshots before this one are closed, so removing them frees their space.
    if (mover) {
      mover->release(false);
      mover->make_room(index);
    }
    const SavedSnapshot& saved = snapshots_.at(schedule_.snapshots[index]);
    const io::File from = io::File::open(file.comm(), saved.path);
    const auto copy = [&](const std::string& name, Index samples, std::optional<Index> values) {
      return copy_slab<Complex>(from, file, name,
                                slab_of(view.mine(), grid.cells, samples, saved.index, values),
                                index - saved.index);
    };
    view.add_amplitudes(index, copy("amplitude", 1, std::ssize(grid.centres)));
    if (grid.field_samples > 0) view.add_field(index, copy("field", grid.field_samples, {}));
    if (mover && saved.path != journal_.result()) mover->copied(index, saved.totals, from);
    between();
  }
  if (mover) mover->release(true);
  write_totals(file, totals());
  copy_samples(file, between);
}

void History::copy_samples(io::File& file, const std::function<void()>& between) const {
  constexpr Index kNumbersAtOnce = Index{1} << 18;  // a few megabytes
  const Index batch =
      1 + kNumbersAtOnce / (1 + std::ssize(schedule_.probes) + std::ssize(schedule_.lines));
  const Index count = schedule_.samples_until(schedule_.until);
  file.write("probes/at", schedule_.probes, "a");
  declare_samples(file, schedule_, {0, count});
  std::vector<std::string> clocks{"probes/time"};
  if (!schedule_.lines.empty()) clocks.emplace_back("lines/time");
  for (const std::string& name : clocks) file.declare<double>(name, {count}, "a/c");
  for (Index first = 0; first < count;) {
    const auto& [path, numbers] = *file_with(first);
    const Index size = std::min({count, numbers.end, first + batch}) - first;
    const io::File from = io::File::open(file.comm(), path);
    const Range mine = my_share(file, size).shifted(first);
    const Index stored = mine.begin - numbers.begin;
    copy_slab<Complex>(from, file, "probes/field",
                       {{stored, 0}, {mine.size(), std::ssize(schedule_.probes)}}, numbers.begin);
    copy_slab<double>(from, file, "lines/flux",
                      {{stored, 0}, {mine.size(), std::ssize(schedule_.lines)}}, numbers.begin);
    const RealVector times = RealVector::NullaryExpr(mine.size(), [&](Index i) {
      return static_cast<double>(mine.begin + i) * schedule_.probe_interval;
    });
    for (const std::string& name : clocks)
      file.write_slab(name, {{mine.begin}, {mine.size()}}, times.data());
    first += size;
    between();
  }
}

void History::write_outline(const io::Journal& journal, const SnapshotGrid& grid,
                            const Schedule& schedule,
                            const std::function<void(io::File&)>& describe) {
  const std::filesystem::path path = journal.put(kOutlineKind, 0, [&](io::File& file) {
    write_grid(file, grid);
    file.write("probes/at", schedule.probes, "a");
    file.write("schedule/snapshots", schedule.snapshots, "a/c");
    file.write("schedule/probe_interval", std::vector{schedule.probe_interval}, "a/c");
    file.set_integer("schedule", "samples", schedule.samples_until(schedule.until));
    file.set_integer("schedule", "field_samples", grid.field_samples);
    describe(file);
  });
  journal.remove(kOutlineKind, {path});
}

void History::clear(const io::Journal& journal) {
  forget_drafts(journal);
  for (const char* kind : {kSnapshotKind, kSamplesKind, kOutlineKind}) journal.remove(kind);
}

}  // namespace gyrowave::evolve
