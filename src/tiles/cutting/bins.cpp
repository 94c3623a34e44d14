#include "gyrowave/tiles/cutting/bins.hpp"

#include <algorithm>

namespace gyrowave::tiles {

Bins::Bins(const device::Box& box, double size)
    : corner_(box.x.low, box.y.low),
      size_(size),
      count_{1 + static_cast<Index>(box.x.width() / size),
             1 + static_cast<Index>(box.y.width() / size)},
      items_(count_.m * count_.n) {}

Cell Bins::bin_of(const Vec2& r) const {
  return Cell::nearest(
      ((r - corner_) / size_).array().floor().max(0).min(count_.vec().array() - 1));
}

template <class Visit>
void Bins::for_each_bin(const device::Box& bounds, const Visit& visit) const {
  const Cell first = bin_of({bounds.x.low, bounds.y.low});
  const Cell last = bin_of({bounds.x.high, bounds.y.high});
  for (Index n = first.n; n <= last.n; ++n) {
    for (Index m = first.m; m <= last.m; ++m) visit(index({m, n}));
  }
}

void Bins::add(int item, const device::Box& bounds) {
  for_each_bin(bounds, [&](Index bin) { items_[bin].push_back(item); });
}

std::vector<int> Bins::near(const device::Box& bounds) const {
  std::vector<int> found;
  for_each_bin(bounds, [&](Index bin) {
    found.insert(found.end(), items_[bin].begin(), items_[bin].end());
  });
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

}  // namespace gyrowave::tiles
