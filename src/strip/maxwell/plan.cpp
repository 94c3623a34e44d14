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
  // A mirror reverses the bias.
  rod.substance.kappa *= lattice.handedness();
  if (rod.substance.ferrite) rod.substance.ferrite->bias_oe *= lattice.handedness();
  return rod;
}

bool has_rod(const std::vector<Layer>& layers,
             const std::function<bool(const crystal::Rod&)>& test) {
  return std::ranges::any_of(
      layers, [&](const Layer& layer) { return std::ranges::any_of(layer.crystal.rods, test); });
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

bool Plan::has_loss() const {
  return has_rod(layers, [](const crystal::Rod& rod) {
    return rod.loss_tangent > 0 || (rod.ferrite && rod.ferrite->linewidth_oe > 0);
  });
}

bool Plan::is_dispersive() const { return has_rod(layers, &crystal::Rod::is_dispersive); }

std::vector<Interval> Plan::singular_frequencies() const {
  constexpr double kClearance = 0.01;  // relative; any nearer, the modes are too many to resolve
  std::vector<Interval> ranges;
  const auto add = [&](double low, double high) {
    ranges.push_back({(1 - kClearance) * low, (1 + kClearance) * high});
  };
  for (const Layer& layer : layers) {
    for (const crystal::Rod& rod : layer.crystal.rods) {
      if (!rod.ferrite || rod.ferrite->frozen_ghz) continue;
      const double per_oersted = crystal::kGigahertzPerOersted / rod.ferrite->ghz_per_unit;
      const double larmor = per_oersted * std::abs(rod.ferrite->bias_oe);
      const double top = larmor + per_oersted * rod.ferrite->saturation_gauss;
      // The flank of a super-Gaussian has every saturation from zero up. A sharp rod has modes
      // piled up where μ = 0, and on its surface where μ + κ = −1; and ν is infinite at the top.
      if (rod.profile == crystal::Profile::kSuperGaussian) add(larmor, top);
      for (const double frequency : {std::sqrt(larmor * top), (larmor + top) / 2, top})
        add(frequency, frequency);
    }
  }
  return ranges;
}

Interval Plan::widened_window(Interval window, double margin) const {
  Interval range{std::max(window.low - margin, is_dispersive() ? window.low / 2 : 0),
                 window.high + margin};
  for (const Interval singular : singular_frequencies()) {
    if (singular.high <= window.low)
      range.low = std::max(range.low, (window.low + singular.high) / 2);
    if (singular.low >= window.high)
      range.high = std::min(range.high, (window.high + singular.low) / 2);
  }
  return range;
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
    for (device::Rod& rod : rows.rods) rod.substance.swapped = result.te;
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
