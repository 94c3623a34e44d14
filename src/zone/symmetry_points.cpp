#include "gyrowave/zone/symmetry_points.hpp"

namespace gyrowave::zone {

bool has_regular_zone(const Lattice& lattice) {
  // It is if its edges are equally far from Γ to this share, which allows for lattice vectors that
  // were typed with few digits.
  constexpr double kRegular = 1e-4;
  const std::vector<Vec2> corners = lattice.zone_corners();
  const auto length = [&](Index i) {
    return lattice.wave_vector((corners[wrap(i - 1, std::ssize(corners))] + corners[i]) / 2).norm();
  };
  return std::abs(length(0) - length(1)) + std::abs(length(1) - length(2)) < kRegular * length(0);
}

bool has_valleys(const Lattice& lattice) {
  return lattice.zone_corners().size() == 6 && has_regular_zone(lattice);
}

std::vector<NamedPoint> symmetry_points(const Lattice& lattice) {
  const std::vector<Vec2> corners = lattice.zone_corners();
  const auto edge = [&](Index i) {
    return Vec2((corners[wrap(i - 1, std::ssize(corners))] + corners[i]) / 2);
  };
  const NamedPoint gamma{"Γ", Vec2::Zero()};
  const bool regular = has_regular_zone(lattice);
  if (corners.size() == 4)
    return {gamma, {"X", edge(0)}, {regular ? "M" : "S", corners[0]}, {"Y", edge(1)}};
  if (!regular) return {gamma, {"M₁", edge(0)}, {"M₂", edge(1)}, {"M₃", edge(2)}};
  return {gamma,           {"M", edge(0)},    {"M′", edge(1)},
          {"M″", edge(2)}, {"K", corners[0]}, {"K′", -corners[0]}};
}

}  // namespace gyrowave::zone
