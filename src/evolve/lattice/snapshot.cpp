#include "gyrowave/evolve/lattice/snapshot.hpp"

#include "gyrowave/core/error.hpp"
#include "gyrowave/evolve/lattice/electric_field.hpp"

namespace gyrowave::evolve {

Rectangle stored_cells(const Layout& layout, const Settings& settings) {
  const Rectangle cells = layout.cells() & settings.region.value_or(layout.cells());
  if (cells.cells() == 0) throw InputError("evolve.region", "it lies outside the domain");
  return cells;
}

SnapshotGrid snapshot_grid(const Layout& layout, const Settings& settings) {
  return {layout.model().lattice, stored_cells(layout, settings), layout.model().centres,
          field_samples(settings)};
}

Snapshot write_snapshot(io::File& file, System& system, const wannier::Functions& functions,
                        const Settings& settings, double time, std::span<const Complex> state) {
  const Domain& domain = system.domain();
  const ConstView a = domain.half(state, 0);
  const Rectangle stored = stored_cells(domain.layout(), settings);

  declare_snapshots(file, snapshot_grid(domain.layout(), settings), 1);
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
  Snapshot totals{time, sums[0], system.energy(state),
                  Vec2(sums[1], sums[2]) / (sums[0] > 0 ? sums[0] : 1)};
  write_totals(file, {totals});
  return totals;
}

}  // namespace gyrowave::evolve
