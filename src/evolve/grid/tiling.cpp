#include "gyrowave/evolve/grid/tiling.hpp"

#include <limits>

namespace gyrowave::evolve {

Rectangle Rectangle::grown(Cell margin) const {
  if (cells() == 0) return {};
  return {{columns.begin - margin.m, columns.end + margin.m},
          {rows.begin - margin.n, rows.end + margin.n}};
}

std::vector<Rectangle> Rectangle::without(const Rectangle& inner) const {
  const Rectangle hole = *this & inner;
  std::vector<Rectangle> parts{*this};
  if (hole.cells() > 0) {
    parts = {{columns, {rows.begin, hole.rows.begin}},
             {{columns.begin, hole.columns.begin}, hole.rows},
             {{hole.columns.end, columns.end}, hole.rows},
             {columns, {hole.rows.end, rows.end}}};
  }
  std::erase_if(parts, [](const Rectangle& part) { return part.cells() == 0; });
  return parts;
}

Tiling::Tiling(const parallel::Communicator& comm, const Rectangle& whole, bool periodic)
    : comm_(comm), whole_(whole), periodic_(periodic) {
  // The cost of a boundary between columns, relative to one between rows. Its cells are scattered
  // in memory, and it shortens the rows along which the stencil is vectorised.
  constexpr Index kColumnCutCost = 6;
  Index least = std::numeric_limits<Index>::max();
  for (Index across = 1; across <= comm.size(); ++across) {
    if (comm.size() % across != 0) continue;
    const Index up = comm.size() / across;
    const Index cost =
        kColumnCutCost * (across - 1) * whole.rows.size() + (up - 1) * whole.columns.size();
    if (cost < least) {
      least = cost;
      grid_ = {across, up};
    }
  }
}

Rectangle Tiling::tile(int rank) const {
  return {
      parallel::share(whole_.columns.size(), rank % grid_.m, grid_.m).shifted(whole_.columns.begin),
      parallel::share(whole_.rows.size(), rank / grid_.m, grid_.n).shifted(whole_.rows.begin)};
}

int Tiling::rank_with(Cell cell) const {
  return static_cast<int>(
      parallel::part_with(cell.m - whole_.columns.begin, whole_.columns.size(), grid_.m) +
      grid_.m * parallel::part_with(cell.n - whole_.rows.begin, whole_.rows.size(), grid_.n));
}

Rectangle Tiling::interior(Cell depth) const {
  const auto inset = [](Range part, Range all, Index by, bool wraps) {
    return Range{part.begin + (wraps || part.begin > all.begin ? by : 0),
                 part.end - (wraps || part.end < all.end ? by : 0)};
  };
  return {inset(mine().columns, whole_.columns, depth.m, periodic_),
          inset(mine().rows, whole_.rows, depth.n, false)};
}

}  // namespace gyrowave::evolve
