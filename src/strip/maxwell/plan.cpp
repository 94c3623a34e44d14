#include "gyrowave/strip/maxwell/plan.hpp"

#include "gyrowave/device/crystal_rod.hpp"

namespace gyrowave::strip {
namespace {

/// From Cartesian components to those along a₁ and across it. It may be a mirror.
Mat2 strip_axes(const Lattice& lattice) {
  const Vec2 along = lattice.vectors().col(0).normalized();
  return (Mat2() << along.transpose(), lattice.handedness() * Vec2(-along[1], along[0]).transpose())
      .finished();
}

device::Rod rod_in_axes(const crystal::Rod& given, const Lattice& lattice) {
  const Mat2 axes = strip_axes(lattice);
  device::Rod rod = device::to_device_rod(given);
  device::Shape& shape = rod.shape;
  shape.centre = axes * shape.centre;
  for (Vec2& corner : shape.corners) corner = axes * corner;
  if (shape.radii[0] != shape.radii[1]) {
    const Vec2 first_axis = axes * device::rotation(shape.angle).col(0);
    shape.angle = std::atan2(first_axis[1], first_axis[0]);
  }
  rod.substance.kappa *= lattice.handedness();  // a mirror reverses the bias
  return rod;
}

}  // namespace

Plan Plan::of(const crystal::Crystal& crystal, const Settings& settings) {
  const std::vector<Layer> one{{crystal, 2 * settings.half_width + 1}};
  return {crystal.lattice, settings.layers.empty() ? one : settings.layers, settings.metal,
          settings.open};
}

Range Plan::rows() const {
  Index count = 0;
  for (const Layer& layer : layers) count += layer.rows;
  return Range{0, count}.shifted(-count / 2);
}

Plan Plan::narrowed(Index most_rows) const {
  Plan narrow = *this;
  for (Layer& layer : narrow.layers) layer.rows = std::min(layer.rows, most_rows);
  return narrow;
}

Plan Plan::widened(Index half_width) const {
  return {lattice, {{layers.front().crystal, 2 * half_width + 1}}, metal, open};
}

double Plan::highest_bound_frequency(double kx) const {
  // With so many decay lengths of empty space, the far metal moves ω² by less than e⁻¹⁴.
  constexpr double kDecayLengths = 7;
  if (!open[0] && !open[1]) return std::numeric_limits<double>::infinity();
  const double squared =
      std::pow(std::remainder(kx, kTwoPi), 2) - std::pow(kDecayLengths / kEmptyRows, 2);
  return std::sqrt(std::max(squared, 0.0) / layers.front().crystal.background) /
         (kTwoPi * lattice.vectors().col(0).norm());
}

tiles::Stack Plan::stack() const {
  const double period = lattice.vectors().col(0).norm();
  tiles::Stack result{period, layers.front().crystal.background};
  result.te = layers.front().crystal.te;
  const tiles::StackLayer empty{{0, period}, {}, kEmptyRows};
  if (open[0]) result.layers.push_back(empty);
  for (const Layer& layer : layers) {
    const Vec2 step = strip_axes(lattice) * layer.crystal.lattice.vectors().col(1);
    tiles::StackLayer rows{std::copysign(1.0, step[1]) * step, {}, layer.rows, layer.offset};
    for (const crystal::Rod& rod : layer.crystal.rods)
      rows.rods.push_back(rod_in_axes(rod, lattice));
    result.layers.push_back(std::move(rows));
  }
  if (open[1]) result.layers.push_back(empty);
  for (const int side : {0, 1}) result.walls[side] = open[side] ? period / 2 : metal;

  // The first layer lies where its crystal has those rows.
  const tiles::StackLayer& first = result.layers[open[0] ? 1 : 0];
  result.layers.front().offset += static_cast<double>(rows().begin) * first.step + first.offset -
                                  result.origin(open[0] ? kEmptyRows : 0);
  return result;
}

}  // namespace gyrowave::strip
