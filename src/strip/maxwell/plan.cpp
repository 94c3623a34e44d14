#include "gyrowave/strip/maxwell/plan.hpp"

#include "gyrowave/crystal/dispersion.hpp"

namespace gyrowave::strip {
namespace {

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

bool Plan::has_lowest_band() const {
  return !is_dispersive() && std::ranges::all_of(layers, [](const Layer& layer) {
    return crystal::has_positive_stiffness(layer.crystal);
  });
}

std::vector<Interval> Plan::singular_frequencies() const {
  std::vector<Interval> ranges;
  for (const Layer& layer : layers)
    std::ranges::copy(crystal::singular_frequencies(layer.crystal), std::back_inserter(ranges));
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
    result.layers.push_back(
        tiles::StackLayer::of(layer.crystal, tiles::stack_axes(lattice), layer.rows));
    result.layers.back().offset = layer.offset;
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
