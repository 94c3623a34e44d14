#include "gyrowave/evolve/archive.hpp"

#include <fmt/core.h>
#include <numeric>
#include "gyrowave/evolve/view.hpp"
#include "gyrowave/zone/survey.hpp"

namespace gyrowave::evolve {

namespace {

constexpr const char* kSnapshotKind = "snapshot";
constexpr const char* kSamplesKind = "samples";

std::vector<Index> indices(Range range) {
  std::vector<Index> all(range.size());
  std::iota(all.begin(), all.end(), range.begin);
  return all;
}

void declare_samples(io::File& file, const Settings& settings, Range samples) {
  file.set_integer("/", "first_sample", samples.begin);
  file.declare<Complex>("probes/field", {samples.size(), std::ssize(settings.probes)}, "1/a");
  file.declare<double>("lines/flux", {samples.size(), std::ssize(settings.lines)}, "(c/a)³");
}

/// Copies `count` items along the first axis. The ranks share out the axis `split`, and each gets
/// back its part.
template <class T>
std::vector<T> copy_items(const io::File& from, Index first, io::File& to, Index target,
                          Index count, const std::string& name, int split) {
  io::Slab slab{io::Shape(to.shape(name).size()), to.shape(name)};
  slab.count[0] = count;
  const Range mine = parallel::share(slab.count[split], to.comm().rank(), to.comm().size());
  slab.offset[split] = mine.begin;
  slab.count[split] = mine.size();
  std::vector<T> values(io::File::element_count(slab.count));
  slab.offset[0] += first;
  from.read_slab(name, slab, values.data());
  slab.offset[0] += target - first;
  to.write_slab(name, slab, values.data());
  return values;
}

}  // namespace

Archive::Archive(io::Journal& journal, const Settings& settings)
    : journal_(journal), settings_(settings) {
  std::vector<std::filesystem::path> paths = journal.files(kSnapshotKind);
  for (const auto& path : journal.files(kSamplesKind)) paths.push_back(path);
  paths.push_back(journal.result());
  // A file's contents travel as its first sample, the number of its samples, and its times.
  const std::vector<Matrix> contents =
      journal.comm().map(std::ssize(paths), [&](Index i) -> Matrix {
        std::vector<double> found{0, 0};
        const bool readable = io::try_reading(paths[i], [&](const io::File& file) {
          if (file.text("/", "run") != journal.run()) return;
          if (file.has("probes"))
            found = {static_cast<double>(file.integer("/", "first_sample")),
                     static_cast<double>(file.shape("probes/field").at(0))};
          if (!file.has("time")) return;
          for (const Snapshot& snapshot : read_totals(file)) found.push_back(snapshot.time);
        });
        return readable ? RealVector(Eigen::Map<RealVector>(found.data(), std::ssize(found)))
                        : RealVector::Zero(2);
      });
  for (std::size_t i = 0; i < paths.size(); ++i) {
    const RealVector found = contents[i].real();
    if (found[1] > 0)
      samples_.push_back({paths[i], {std::lround(found[0]), std::lround(found[0] + found[1])}});
    for (Index j = 0; j + 2 < found.size(); ++j) snapshots_[found[j + 2]] = {paths[i], {j, j + 1}};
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
  const Rectangle cells = stored_cells(layout, settings_);
  file.set_text("/", "run", journal_.run());
  zone::write(file, layout.model().lattice);
  file.write("centres", layout.model().centres, "a");
  file.write("rows", indices(cells.rows), "cells");
  file.write("columns", indices(cells.columns), "cells");
  declare_snapshots(file, layout, settings_, std::ssize(settings_.snapshots));
  const Picture picture(file, layout, settings_);
  std::vector<Snapshot> totals;
  for (const double time : settings_.snapshots) {
    const auto& [path, items] = snapshots_.at(time);
    const io::File from = io::File::open(file.comm(), path);
    const Index index = std::ssize(totals);
    totals.push_back(read_totals(from).at(items.begin));
    picture.add_amplitudes(index,
                           copy_items<Complex>(from, items.begin, file, index, 1, "amplitude", 1));
    if (file.has("field"))
      picture.add_field(index, copy_items<Complex>(from, items.begin, file, index, 1, "field", 1));
  }
  write_totals(file, totals);
  assemble_samples(file);
  return totals;
}

void Archive::assemble_samples(io::File& file) const {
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
    copy_items<Complex>(from, first - items.begin, file, first, size, "probes/field", 0);
    copy_items<double>(from, first - items.begin, file, first, size, "lines/flux", 0);
    const RealVector times = RealVector::NullaryExpr(
        size, [&](Index i) { return static_cast<double>(first + i) * settings_.probe_interval; });
    for (const std::string& name : clocks)
      file.write_slab(name, {{first}, {file.comm().is_root() ? size : 0}}, times.data());
    first += size;
  }
}

void Archive::clear(const io::Journal& journal) {
  for (const char* kind : {kSnapshotKind, kSamplesKind}) journal.remove(kind);
}

}  // namespace gyrowave::evolve
