#include "gyrowave/evolve/recorder.hpp"

#include <numeric>

#include "gyrowave/zone/survey.hpp"

namespace gyrowave::evolve {
namespace {

std::vector<Index> indices(Range range) {
  std::vector<Index> all(range.size());
  std::iota(all.begin(), all.end(), range.begin);
  return all;
}

}  // namespace

Recorder::Recorder(io::File& file, System& system, const wannier::Functions& functions,
                   const Settings& settings, Index probe_samples)
    : file_(file), system_(system), functions_(functions), settings_(settings) {
  const Domain& domain = system.domain();
  const auto& [columns, rows] = domain.tiling().whole();
  const Index count = std::ssize(settings.snapshots);
  zone::write(file, domain.model().lattice);
  file.write("centres", domain.model().centres, "a");
  file.write("rows", indices(rows), "cells");
  file.write("columns", indices(columns), "cells");
  file.declare<Complex>("amplitude", {count, rows.size(), columns.size(), domain.orbitals()}, "1");
  if (const Index samples = field_samples(settings); samples > 0) {
    file.declare<Complex>("field", {count, rows.size() * samples, columns.size() * samples}, "1/a");
    file.set_integer("field", "samples", samples);
  }
  file.write("probes/at", settings.probes, "a");
  file.declare<double>("probes/time", {probe_samples}, "a/c");
  file.declare<Complex>("probes/field", {probe_samples, std::ssize(settings.probes)}, "1/a");
}

void Recorder::add_snapshot(double time, std::span<const Complex> state) {
  const Domain& domain = system_.domain();
  const Rectangle& tile = domain.tile();
  const Index count = domain.orbitals();
  const Index index = std::ssize(snapshots_);
  const ConstView a = domain.half(state, 0);
  const Rectangle& whole = domain.tiling().whole();
  const Cell offset{tile.columns.begin - whole.columns.begin, tile.rows.begin - whole.rows.begin};

  std::array<double, 3> sums{};  // of |a|² times 1, x and y
  {
    std::vector<Complex> by_cell(domain.local_size());
    for_each_site(tile, count, [&](Site site) {
      const Complex value = a(site.cell, site.orbital);
      const Cell local = site.cell - a.corner;
      by_cell[(local.n * tile.columns.size() + local.m) * count + site.orbital] = value;
      const Vec2 moment = std::norm(value) * domain.model().position(site.cell, site.orbital);
      sums = {sums[0] + std::norm(value), sums[1] + moment[0], sums[2] + moment[1]};
    });
    file_.write_slab(
        "amplitude",
        {{index, offset.n, offset.m, 0}, {1, tile.rows.size(), tile.columns.size(), count}},
        by_cell.data());
  }
  domain.comm().sum(sums);
  snapshots_.push_back(
      {time, sums[0], system_.energy(state), Vec2(sums[1], sums[2]) / (sums[0] > 0 ? sums[0] : 1)});

  if (const Index samples = field_samples(settings_); samples > 0) {
    const Matrix field = electric_field(domain, functions_, a, samples);
    file_.write_slab(
        "field", {{index, offset.n * samples, offset.m * samples}, {1, field.cols(), field.rows()}},
        field.data());
  }
}

void Recorder::add_probe_samples(const std::vector<Complex>& samples) {
  if (samples.empty()) return;
  const Index probes = std::ssize(settings_.probes);
  const Index rows = std::ssize(samples) / probes;
  std::vector<double> times;
  for (const Index i : indices({probe_rows_, probe_rows_ + rows})) {
    times.push_back(static_cast<double>(i) * settings_.probe_interval);
  }
  const Index mine = file_.comm().is_root() ? rows : 0;
  file_.write_slab("probes/time", {{probe_rows_}, {mine}}, times.data());
  file_.write_slab("probes/field", {{probe_rows_, 0}, {mine, probes}}, samples.data());
  probe_rows_ += rows;
}

std::vector<Snapshot> Recorder::finish() {
  std::vector<double> times;
  std::vector<double> norms;
  std::vector<double> energies;
  std::vector<Vec2> centres;
  for (const Snapshot& snapshot : snapshots_) {
    times.push_back(snapshot.time);
    norms.push_back(snapshot.norm);
    energies.push_back(snapshot.energy);
    centres.push_back(snapshot.centre);
  }
  file_.write("time", times, "a/c");
  file_.write("norm", norms, "1");
  file_.write("energy", energies, "(c/a)²");
  file_.write("centre", centres, "a");
  return snapshots_;
}

}  // namespace gyrowave::evolve
