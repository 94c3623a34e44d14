#include "gyrowave/modes/lattice/lattice_modes.hpp"

#include <numeric>

#include "gyrowave/evolve/modal/window_modes.hpp"
#include "gyrowave/modes/lattice/chern_marker.hpp"
#include "gyrowave/modes/lattice/localisation.hpp"

namespace gyrowave::modes {

LatticeModes lattice_modes(const model::LatticeModel& model, const evolve::Settings& settings,
                           Interval window, std::optional<double> invariant_at,
                           const job::Job& job) {
  evolve::Layout layout(model, settings);
  evolve::require_hermitian(model, "modes.window");
  evolve::require_room_for_factors(job.comm(), layout);
  const evolve::Domain domain(job.comm(), std::move(layout));
  evolve::WindowModes found = evolve::window_modes(domain, window, "modes.window", job.reporter);

  LatticeModes result;
  result.below = found.below;
  result.count_proved = true;
  result.grid = {model.lattice, domain.tiling().whole(), model.centres};
  result.tile = domain.tile();
  result.amplitudes = std::move(found.vectors);
  result.modes.reserve(found.eigenvalues.size());
  const RealVector disorder = evolve::disorder_factors(domain);
  const Localisation localisation(domain, settings);
  const auto frequency = [&](double eigenvalue) {
    return model.scale.frequency(eigenvalue).real();
  };
  for (Index j = 0; j < found.eigenvalues.size(); ++j) {
    auto a = result.amplitudes.col(j);
    a.array() *= disorder.array();
    a /= std::sqrt(job.comm().sum(a.squaredNorm()));
    const double value = found.eigenvalues[j];
    result.modes.push_back(localisation.of(frequency(value), a.cwiseAbs2()));
    result.error = std::max({result.error, frequency(value + found.errors[j]) - frequency(value),
                             frequency(value) - frequency(value - found.errors[j])});
  }
  if (invariant_at) {
    result.marker = chern_marker(job.comm(), domain.layout(), *invariant_at, job.reporter);
    result.invariant = {*invariant_at, mean_over_middle(result.marker, domain.layout(),
                                                        settings.defects, job.reporter)};
  }
  return result;
}

void write_fields(io::File& file, const LatticeModes& modes) {
  const evolve::SnapshotGrid& grid = modes.grid;
  const Index orbitals = std::ssize(grid.centres);
  evolve::declare_snapshots(file, grid, modes.amplitudes.cols());
  for (Index j = 0; j < modes.amplitudes.cols(); ++j) {
    const auto a = evolve::ConstView::packed(modes.amplitudes.col(j).data(), modes.tile, orbitals);
    file.write_slab("amplitude", evolve::slab_of(modes.tile, grid.cells, 1, j, orbitals),
                    evolve::by_cell(a, modes.tile).data());
  }
  for (const auto& [name, range] :
       {std::pair{"rows", grid.cells.rows}, {"columns", grid.cells.columns}}) {
    std::vector<Index> indices(range.size());
    std::iota(indices.begin(), indices.end(), range.begin);
    file.write(name, indices, "1");
  }
  file.write("centres", grid.centres, "a");
  file.write("lattice", {2, 2}, grid.lattice.vectors().data(), "a");
  if (modes.invariant)
    file.write("marker", {modes.marker.cols(), modes.marker.rows()}, modes.marker.data(), "1");
}

}  // namespace gyrowave::modes
