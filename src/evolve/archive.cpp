#include "gyrowave/evolve/archive.hpp"

#include <fmt/core.h>
#include <numeric>
#include "gyrowave/evolve/view.hpp"
#include "gyrowave/zone/survey.hpp"

namespace gyrowave::evolve {

namespace {

constexpr const char* kSnapshotKind = "snapshot";
constexpr const char* kSamplesKind = "samples";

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

void declare_samples(io::File& file, const Settings& settings, Range samples) {
  file.set_integer("/", "first_sample", samples.begin);
  file.declare<Complex>("probes/field", {samples.size(), std::ssize(settings.probes)}, "1/a");
  file.declare<double>("lines/flux", {samples.size(), std::ssize(settings.lines)}, "(c/a)³");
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

Archive::Archive(io::Journal& journal, const Settings& settings)
    : journal_(journal), settings_(settings) {
  std::vector<std::filesystem::path> paths = journal.files(kSnapshotKind);
  for (const auto& path : journal.files(kSamplesKind)) paths.push_back(path);
  paths.push_back(journal.result());
  // The numbers of a file's samples, and the times of its snapshots.
  using Contents = std::pair<Range, std::vector<double>>;
  const std::vector<Contents> contents = journal.comm().map(std::ssize(paths), [&](Index i) {
    Contents found;
    const bool readable = io::try_reading(paths[i], [&](const io::File& file) {
      if (file.text("/", "run") != journal.run()) return;
      if (file.has("probes"))
        found.first =
            Range{0, file.shape("probes/field").at(0)}.shifted(file.integer("/", "first_sample"));
      if (!file.has("time")) return;
      for (const Snapshot& snapshot : read_totals(file)) found.second.push_back(snapshot.time);
    });
    return readable ? found : Contents();
  });
  for (std::size_t i = 0; i < paths.size(); ++i) {
    const auto& [samples, times] = contents[i];
    if (samples.size() > 0) samples_.push_back({paths[i], samples});
    for (Index j = 0; j < std::ssize(times); ++j) snapshots_[times[j]] = {paths[i], {j, j + 1}};
  }
}

const Archive::Place* Archive::place_of(Index sample) const {
  const Place* best = nullptr;
  for (const Place& place : samples_) {
    if (place.items.contains(sample) && (best == nullptr || place.items.end > best->items.end))
      best = &place;
  }
  return best;
}

bool Archive::holds(double time) const {
  for (Index sample = 0; sample < samples_until(settings_, time);
       sample = place_of(sample)->items.end) {
    if (place_of(sample) == nullptr) return false;
  }
  return std::ranges::all_of(settings_.snapshots,
                             [&](double t) { return t > time || snapshots_.contains(t); });
}

void Archive::add_snapshot(System& system, const wannier::Functions& functions, double time,
                           std::span<const Complex> state) {
  if (snapshots_.contains(time)) return;
  snapshots_[time] = {
      journal_.add(
          kSnapshotKind,
          [&](io::File& file) { write_snapshot(file, system, functions, settings_, time, state); }),
      {0, 1}};
}

void Archive::add_samples(const Samples& samples) {
  const Range numbers{samples.first, samples.first + samples.probes.cols()};
  if (numbers.size() == 0) return;
  const auto write = [&](io::File& file) {
    declare_samples(file, settings_, numbers);
    const Index rows = file.comm().is_root() ? numbers.size() : 0;
    file.write_slab("probes/field", {{0, 0}, {rows, samples.probes.rows()}}, samples.probes.data());
    file.write_slab("lines/flux", {{0, 0}, {rows, samples.flux.rows()}}, samples.flux.data());
  };
  samples_.push_back({journal_.add(kSamplesKind, write), numbers});
}

std::vector<Snapshot> Archive::assemble(io::File& file, const Layout& layout) const {
  return assemble(file, layout, [] {});
}

std::vector<Snapshot> Archive::assemble(io::File& file, const Layout& layout,
                                        const std::function<void()>& between) const {
  const Rectangle cells = stored_cells(layout, settings_);
  file.set_text("/", "run", journal_.run());
  zone::write(file, layout.model().lattice);
  file.write("centres", layout.model().centres, "a");
  write_indices(file, "rows", cells.rows);
  write_indices(file, "columns", cells.columns);
  declare_snapshots(file, layout, settings_, std::ssize(settings_.snapshots));
  const Picture picture(file, layout, settings_);
  std::vector<Snapshot> totals;
  for (const double time : settings_.snapshots) {
    const auto& [path, items] = snapshots_.at(time);
    const io::File from = io::File::open(file.comm(), path);
    const Index index = std::ssize(totals);
    const Index stored = items.begin;
    totals.push_back(read_totals(from).at(stored));
    const auto copy = [&](const std::string& name, Index samples, std::optional<Index> values) {
      return copy_slab<Complex>(from, file, name,
                                slab_of(picture.mine(), cells, samples, stored, values),
                                index - stored);
    };
    picture.add_amplitudes(index, copy("amplitude", 1, layout.model().orbitals()));
    if (file.has("field")) picture.add_field(index, copy("field", field_samples(settings_), {}));
    between();
  }
  write_totals(file, totals);
  assemble_samples(file, between);
  return totals;
}

void Archive::assemble_samples(io::File& file, const std::function<void()>& between) const {
  const Index batch =
      1 + (Index{1} << 18) / (1 + std::ssize(settings_.probes) + std::ssize(settings_.lines));
  const Index count = samples_until(settings_, settings_.until);
  file.write("probes/at", settings_.probes, "a");
  declare_samples(file, settings_, {0, count});
  std::vector<std::string> clocks{"probes/time"};
  if (!settings_.lines.empty()) clocks.emplace_back("lines/time");
  for (const std::string& name : clocks) file.declare<double>(name, {count}, "a/c");
  for (Index first = 0; first < count;) {
    const auto& [path, items] = *place_of(first);
    const Index size = std::min({count, items.end, first + batch}) - first;
    const io::File from = io::File::open(file.comm(), path);
    const Range mine = my_share(file, size).shifted(first);
    const Index stored = mine.begin - items.begin;
    copy_slab<Complex>(from, file, "probes/field",
                       {{stored, 0}, {mine.size(), std::ssize(settings_.probes)}}, items.begin);
    copy_slab<double>(from, file, "lines/flux",
                      {{stored, 0}, {mine.size(), std::ssize(settings_.lines)}}, items.begin);
    const RealVector times = RealVector::NullaryExpr(mine.size(), [&](Index i) {
      return static_cast<double>(mine.begin + i) * settings_.probe_interval;
    });
    for (const std::string& name : clocks)
      file.write_slab(name, {{mine.begin}, {mine.size()}}, times.data());
    first += size;
    between();
  }
}

void Archive::clear(const io::Journal& journal) {
  for (const char* kind : {kSnapshotKind, kSamplesKind}) journal.remove(kind);
}

}  // namespace gyrowave::evolve
