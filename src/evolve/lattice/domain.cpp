#include "gyrowave/evolve/lattice/domain.hpp"

namespace gyrowave::evolve {

Domain::Domain(const parallel::Communicator& comm, Layout layout)
    : layout_(std::move(layout)),
      tiling_(comm, layout_.cells(), layout_.periodic()),
      tile_(tiling_.mine()),
      held_(tile_.rows.size()) {
  for_each_site(tile_, orbitals(), [&](Site site) {
    if (layout_.is_free(site)) return;
    std::vector<HeldRun>& runs = held_[site.cell.n - tile_.rows.begin];
    if (runs.empty() || runs.back().orbital != site.orbital ||
        runs.back().columns.end != site.cell.m) {
      runs.push_back({site.orbital, {site.cell.m, site.cell.m}});
    }
    ++runs.back().columns.end;
  });
}

void Domain::hold_zeros(const View& amplitudes, Index row, Range columns) const {
  for (const HeldRun& run : held_[row - tile_.rows.begin]) {
    const Range part = run.columns & columns;
    for (Index m = part.begin; m < part.end; ++m) amplitudes({m, row}, run.orbital) = 0;
  }
}

}  // namespace gyrowave::evolve
