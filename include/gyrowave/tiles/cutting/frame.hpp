// The perfectly matched layers beyond a device's open sides.
#pragma once

#include "gyrowave/tiles/cutting/extent.hpp"

namespace gyrowave::tiles {

/// The layers are rows of rectangular tiles, all equally thick. In each, lengths across it are
/// stretched by a complex factor that grows from layer to layer: the first damps the waves that
/// leave head-on, and the last those that graze the side.
class Frame {
 public:
  /// Less than this share of the tolerance comes back from the metal behind the last layer.
  static constexpr double kReflection = 1e-3;

  Frame(const device::Device& device, const Extent& extent, const Resolution& resolution);

  struct Tile {
    Box box;
    std::array<Complex, 2> stretch;
  };
  /// The tiles behind an edge; none unless it lies on an open side.
  std::vector<Tile> behind(const Vec2& p, const Vec2& q) const;
  /// Those at a corner of the box; none unless both its sides are open.
  std::vector<Tile> beyond(const Vec2& corner) const;

 private:
  /// −1 or 1 if the coordinate is that of the lower or the upper side, and that side is open; else
  /// 0.
  int open_side(int axis, double position) const;
  /// The tiles that lead on from each of these, across the layers of a side.
  std::vector<Tile> extruded(const std::vector<Tile>& bases, int axis, int side) const;

  std::array<std::array<device::Boundary, 2>, 2> sides_;
  Box box_;
  double snap_;
  double thickness_;
  std::vector<Complex> stretches_;
};

}  // namespace gyrowave::tiles
