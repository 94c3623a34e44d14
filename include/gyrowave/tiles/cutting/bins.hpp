// Finding the things that lie near a place.
#pragma once

#include "gyrowave/device/shape.hpp"

namespace gyrowave::tiles {

/// A grid of square bins over a box. What lies outside it counts as in the nearest bin.
class Bins {
 public:
  Bins(const device::Box& box, double size);

  void add(int item, const device::Box& bounds);
  /// The items whose bounds may meet these, ascending.
  std::vector<int> near(const device::Box& bounds) const;
  /// The same for a point, in the order in which they were added.
  const std::vector<int>& at(const Vec2& r) const { return items_[index(bin_of(r))]; }

 private:
  Cell bin_of(const Vec2& r) const;
  Index index(Cell bin) const { return bin.n * count_.m + bin.m; }
  template <class Visit>
  void for_each_bin(const device::Box& bounds, const Visit& visit) const;

  Vec2 corner_;
  double size_;
  Cell count_;
  std::vector<std::vector<int>> items_;
};

inline device::Box box_round(const Vec2& r, double half) {
  return {{r[0] - half, r[0] + half}, {r[1] - half, r[1] + half}};
}

}  // namespace gyrowave::tiles
