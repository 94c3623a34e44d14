#include "gyrowave/zone/path.hpp"

#include "gyrowave/zone/symmetry_points.hpp"

namespace gyrowave::zone {
namespace {

/// The high-symmetry points that the path visits, in order.
std::vector<NamedPoint> named_points(const Lattice& lattice) {
  const std::vector<Vec2> corners = lattice.zone_corners();
  const auto corner = [&](Index i) { return corners[wrap(i, std::ssize(corners))]; };
  const auto edge = [&](Index i) { return Vec2((corner(i - 1) + corner(i)) / 2); };
  const bool regular = has_regular_zone(lattice);
  const NamedPoint gamma{"Γ", Vec2::Zero()};
  if (corners.size() == 4) {
    if (regular) return {gamma, {"X", edge(0)}, {"M", corner(0)}, gamma};
    return {gamma, {"X", edge(0)}, {"S", corner(0)}, {"Y", edge(1)}, gamma};
  }
  if (regular) return {gamma, {"M", edge(0)}, {"K", corner(0)}, gamma};
  return {gamma,
          {"M₁", edge(0)},
          {"K₁", corner(0)},
          {"M₂", edge(1)},
          {"K₂", corner(1)},
          {"M₃", edge(2)},
          gamma};
}

}  // namespace

Path symmetry_path(const Lattice& lattice, Index points) {
  const std::vector<NamedPoint> stops = named_points(lattice);
  Path path{{stops.front().k}, {0}, {0}, stops.front().name};
  for (std::size_t i = 1; i < stops.size(); ++i) {
    path.ticks.push_back(path.ticks.back() +
                         lattice.wave_vector(stops[i].k - stops[i - 1].k).norm());
    path.labels += " " + stops[i].name;
  }
  for (std::size_t i = 1; i < stops.size(); ++i) {
    const double length = path.ticks[i] - path.ticks[i - 1];
    const double steps = std::ceil(static_cast<double>(points) * length / path.ticks.back());
    for (int step = 1; step <= steps; ++step) {
      path.k.emplace_back(stops[i - 1].k + step / steps * (stops[i].k - stops[i - 1].k));
      path.distance.push_back(path.ticks[i - 1] + step / steps * length);
    }
  }
  return path;
}

}  // namespace gyrowave::zone
