#include "gyrowave/evolve/storage/snapshots.hpp"

namespace gyrowave::evolve {

io::Slab slab_of(const Rectangle& part, const Rectangle& cells, Index samples,
                 std::optional<Index> snapshot, std::optional<Index> values) {
  const auto [columns, rows] = part & cells;
  io::Slab slab{
      {(rows.begin - cells.rows.begin) * samples, (columns.begin - cells.columns.begin) * samples},
      {rows.size() * samples, columns.size() * samples}};
  if (snapshot) {
    slab.offset.insert(slab.offset.begin(), *snapshot);
    slab.count.insert(slab.count.begin(), 1);
  }
  if (values) {
    slab.offset.push_back(0);
    slab.count.push_back(*values);
  }
  return slab;
}

std::vector<Complex> by_cell(const ConstView& a, const Rectangle& cells) {
  std::vector<Complex> values(cells.cells() * a.orbitals);
  for_each_site(cells, a.orbitals, [&](Site site) {
    values[((site.cell.n - cells.rows.begin) * cells.columns.size() + site.cell.m -
            cells.columns.begin) *
               a.orbitals +
           site.orbital] = a(site.cell, site.orbital);
  });
  return values;
}

void declare_snapshots(io::File& file, const SnapshotGrid& grid, Index count) {
  const auto [columns, rows] = grid.cells;
  file.declare<Complex>("amplitude", {count, rows.size(), columns.size(), std::ssize(grid.centres)},
                        "1");
  if (const Index samples = grid.field_samples; samples > 0) {
    file.declare<Complex>("field", {count, rows.size() * samples, columns.size() * samples}, "1/a");
    file.set_integer("field", "samples", samples);
  }
}

void write_totals(io::File& file, const std::vector<Snapshot>& snapshots) {
  const auto column = [&](auto member) {
    std::vector<std::remove_cvref_t<decltype(Snapshot().*member)>> values;
    values.reserve(snapshots.size());
    for (const Snapshot& snapshot : snapshots) values.push_back(snapshot.*member);
    return values;
  };
  file.write("time", column(&Snapshot::time), "a/c");
  file.write("norm", column(&Snapshot::norm), "1");
  file.write("energy", column(&Snapshot::energy), "(c/a)²");
  file.write("centre", column(&Snapshot::centre), "a");
}

std::vector<Snapshot> read_totals(const io::File& file) {
  const std::vector<double> norms = file.read<double>("norm");
  const std::vector<double> energies = file.read<double>("energy");
  const std::vector<Vec2> centres = file.read_points("centre");
  std::vector<Snapshot> snapshots;
  for (const double time : file.read<double>("time")) {
    const std::size_t i = snapshots.size();
    snapshots.push_back({time, norms.at(i), energies.at(i), centres.at(i)});
  }
  return snapshots;
}

}  // namespace gyrowave::evolve
