#include "gyrowave/tiles/periodic/stack.hpp"

#include "gyrowave/device/crystal_rod.hpp"

namespace gyrowave::tiles {

Mat2 stack_axes(const Lattice& lattice) {
  const Vec2 along = lattice.vectors().col(0).normalized();
  return (Mat2() << along.transpose(), lattice.handedness() * Vec2(-along[1], along[0]).transpose())
      .finished();
}

StackLayer StackLayer::of(const crystal::Crystal& crystal, const Mat2& axes, Index rows) {
  const Vec2 step = axes * crystal.lattice.vectors().col(1);
  StackLayer layer{std::copysign(1.0, step[1]) * step, {}, rows};
  // A mirror reverses the bias.
  const double sign = std::copysign(1.0, device::cross(axes.col(0), axes.col(1)));
  for (const crystal::Rod& given : crystal.rods) {
    device::Rod& rod = layer.rods.emplace_back(device::to_device_rod(given, crystal.te));
    device::Shape& shape = rod.shape;
    shape.centre = axes * shape.centre;
    for (Vec2& corner : shape.corners) corner = axes * corner;
    if (shape.radii[0] != shape.radii[1]) {
      const Vec2 first_axis = axes * device::rotation(shape.angle).col(0);
      shape.angle = std::atan2(first_axis[1], first_axis[0]);
    }
    rod.substance.kappa *= sign;
    if (rod.substance.ferrite) rod.substance.ferrite->bias_oe *= sign;
  }
  return layer;
}

Interval StackLayer::centres() const {
  if (rods.empty()) return {0, 0};
  const auto height = [](const device::Rod& rod) { return rod.shape.centre[1]; };
  return {height(*std::ranges::min_element(rods, {}, height)),
          height(*std::ranges::max_element(rods, {}, height))};
}

Interval StackLayer::extent() const {
  const double middle = centres().middle();
  return {middle - step[1] / 2, middle + step[1] / 2};
}

Index Stack::rows() const {
  Index count = 0;
  for (const StackLayer& layer : layers) count += layer.rows;
  return count;
}

const StackLayer& Stack::layer_of(Index row) const {
  auto layer = layers.begin();
  for (; row >= layer->rows; ++layer) row -= layer->rows;
  return *layer;
}

Vec2 Stack::origin(Index row) const {
  Vec2 first = layers.front().offset;
  auto layer = layers.begin();
  for (; row >= layer->rows; ++layer) {
    const StackLayer& next = *(layer + 1);
    first += static_cast<double>(layer->rows) * layer->step + next.offset +
             Vec2(0, layer->extent().low - next.extent().low);
    row -= layer->rows;
  }
  return first + static_cast<double>(row) * layer->step;
}

Interval Stack::extent(Index row) const {
  const auto boundary_above = [&](Index lower) {
    return (origin(lower)[1] + layer_of(lower).extent().high + origin(lower + 1)[1] +
            layer_of(lower + 1).extent().low) /
           2;
  };
  const Interval centres = layer_of(row).centres();
  return {row == 0 ? origin(row)[1] + centres.low - walls[0] : boundary_above(row - 1),
          row + 1 == rows() ? origin(row)[1] + centres.high + walls[1] : boundary_above(row)};
}

}  // namespace gyrowave::tiles
