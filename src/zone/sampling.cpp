#include "gyrowave/zone/sampling.hpp"

namespace gyrowave::zone {

bool is_exact(const BlochSolver& solver) {
  const HoppingBounds* bounds = solver.hopping_bounds();
  return bounds != nullptr && bounds->touching;
}

Mesh resolving_mesh(const BlochSolver& solver, Index size) {
  constexpr Index kCoarsest = 12;
  const HoppingBounds* bounds = solver.hopping_bounds();
  const Cell needed = bounds != nullptr ? bounds->mesh : Cell{};
  const auto subdivided = [&](Index points) {
    return size * ((std::max(points, kCoarsest) + size - 1) / size);
  };
  return {subdivided(needed.m), 0, subdivided(needed.n)};
}

// The budget counts work and not time, so that results do not depend on the machine.
Index spare_points(const BlochSolver& solver, const Mesh& mesh) {
  constexpr double kMicroseconds = 1e6;  // on one core, for the default mesh
  constexpr double kDefaultPoints = 24 * 24;
  const auto n = static_cast<double>(solver.bands());
  const auto points = static_cast<double>(mesh.count());
  // A fit to the microseconds that the states at one k and their overlaps take.
  const double each = 12 + n * n / 8 + n * n * n / 600;
  // Dozens of bands have so many avoided crossings that the budget would separate only a few of
  // them. It falls off for such models, towards half the cost of the mesh.
  constexpr double kManyBands = 48;
  const double share = std::min(1.0, kManyBands * kManyBands / (n * n));
  return std::lround(std::max(
      share * kMicroseconds / each * std::clamp(points / kDefaultPoints, 1.0, 16.0), points / 2));
}

}  // namespace gyrowave::zone
