#include "gyrowave/tiles/cutting/frame.hpp"

namespace gyrowave::tiles {

Frame::Frame(const device::Device& device, const Extent& extent, const Resolution& resolution)
    : sides_(device.sides),
      box_(extent.box),
      snap_(extent.snap()),
      thickness_(std::min(extent.spacing, mesh::kMostPhase / 2 / resolution.background.high)) {
  // What is left after one layer is small enough to be resolved more coarsely by the next.
  constexpr double kGrowth = 2.5;
  // With the complex depth (1 − i) d, a wave's mirror image has decayed by exp(−2kd) head-on, and
  // by exp(−4kd²/length) at the far end of the box.
  const double decay = -std::log(kReflection * resolution.tolerance);
  const double k = resolution.background.low;
  const double length = std::hypot(box_.x.width(), box_.y.width());
  const double needed = std::hypot(decay / (2 * k), std::sqrt(decay * length / (4 * k)));
  for (double depth = 0, factor = 1; depth < needed;
       depth += factor * thickness_, factor *= kGrowth)
    stretches_.emplace_back(factor, -factor);
}

int Frame::open_side(int axis, double position) const {
  const auto is_at = [&](int end, double side) {
    return sides_[axis][end] == device::Boundary::kOpen &&
           std::abs(position - side) <= kMergedSnaps * snap_;
  };
  return is_at(0, box_[axis].low) ? -1 : static_cast<int>(is_at(1, box_[axis].high));
}

std::vector<Frame::Tile> Frame::extruded(const std::vector<Tile>& bases, int axis, int side) const {
  std::vector<Tile> tiles;
  for (Tile tile : bases) {
    double inner = side < 0 ? box_[axis].low : box_[axis].high;
    for (const Complex stretch : stretches_) {
      const double outer = inner + side * thickness_;
      tile.box[axis] = {std::min(inner, outer), std::max(inner, outer)};
      tile.stretch[axis] = stretch;
      tiles.push_back(tile);
      inner = outer;
    }
  }
  return tiles;
}

std::vector<Frame::Tile> Frame::behind(const Vec2& p, const Vec2& q) const {
  for (const int axis : {0, 1}) {
    const int side = open_side(axis, p[axis]);
    if (side != 0 && side == open_side(axis, q[axis]))
      return extruded({{Box::around({p, q}), {1, 1}}}, axis, side);
  }
  return {};
}

std::vector<Frame::Tile> Frame::beyond(const Vec2& corner) const {
  const int x_side = open_side(0, corner[0]);
  const int y_side = open_side(1, corner[1]);
  if (x_side == 0 || y_side == 0) return {};
  return extruded(extruded({{{}, {1, 1}}}, 0, x_side), 1, y_side);
}

}  // namespace gyrowave::tiles
