#include "gyrowave/evolve/snapshot.hpp"

#include "gyrowave/core/error.hpp"
#include "gyrowave/evolve/electric_field.hpp"

namespace gyrowave::evolve {

Rectangle stored_cells(const Layout& layout, const Settings& settings) {
  const Rectangle cells = layout.cells() & settings.region.value_or(layout.cells());
  if (cells.cells() == 0) throw InputError("evolve.region", "it lies outside the domain");
  return cells;
}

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

void declare_snapshots(io::File& file, const Layout& layout, const Settings& settings,
                       Index count) {
  const auto [columns, rows] = stored_cells(layout, settings);
  file.declare<Complex>("amplitude",
                        {count, rows.size(), columns.size(), layout.model().orbitals()}, "1");
  if (const Index samples = field_samples(settings); samples > 0) {
    file.declare<Complex>("field", {count, rows.size() * samples, columns.size() * samples}, "1/a");
    file.set_integer("field", "samples", samples);
  }
}

void write_snapshot(io::File& file, System& system, const wannier::Functions& functions,
                    const Settings& settings, double time, std::span<const Complex> state) {
  const Domain& domain = system.domain();
  const ConstView a = domain.half(state, 0);
  const Rectangle stored = stored_cells(domain.layout(), settings);

  declare_snapshots(file, domain.layout(), settings, 1);
  file.write_slab("amplitude", slab_of(domain.tile(), stored, 1, 0, domain.orbitals()),
                  by_cell(a, stored & domain.tile()).data());
  if (const Index samples = field_samples(settings); samples > 0) {
    const Matrix field = electric_field(domain, functions, a, stored & domain.tile(), samples);
    file.write_slab("field", slab_of(domain.tile(), stored, samples, 0, {}), field.data());
  }
  std::array<double, 3> sums{};  // of |a|² times 1, x and y
  for_each_site(domain.tile(), domain.orbitals(), [&](Site site) {
    const double weight = std::norm(a(site.cell, site.orbital));
    const Vec2 moment = weight * domain.model().position(site.cell, site.orbital);
    sums = {sums[0] + weight, sums[1] + moment[0], sums[2] + moment[1]};
  });
  domain.comm().sum(sums);
  write_totals(file, {{time, sums[0], system.energy(state),
                       Vec2(sums[1], sums[2]) / (sums[0] > 0 ? sums[0] : 1)}});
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
