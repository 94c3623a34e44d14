#include "gyrowave/zone/sampling.hpp"

namespace gyrowave::zone {

bool is_exact(const BlochSolver& solver) {
  const HoppingBounds* bounds = solver.hopping_bounds();
  return bounds != nullptr && bounds->touching;
}

Mesh resolving_mesh(const BlochSolver& solver, Index size) {
  constexpr Index kCoarsest = 12;  // a safe margin; a coarser mesh may miss a band's valleys
  const HoppingBounds* bounds = solver.hopping_bounds();
  const Cell needed = bounds != nullptr ? bounds->mesh : Cell{};
  const auto subdivided = [&](Index points) {
    return size * ((std::max(points, kCoarsest) + size - 1) / size);
  };
  return {subdivided(needed.m), 0, subdivided(needed.n)};
}

// The time is estimated and never measured, so that results do not depend on the machine.
Index refinement_budget(const BlochSolver& solver, const Mesh& mesh) {
  // The time allowed on one core, for the default mesh of kDefaultPoints. It grows in proportion to
  // a finer mesh, up to kMostGrowth times, so that a user can ask for more.
  constexpr double kMicroseconds = 1e6;
  constexpr double kDefaultPoints = 24 * 24;
  constexpr double kMostGrowth = 16;
  const auto n = static_cast<double>(solver.bands());
  const auto points = static_cast<double>(mesh.count());
  // A fit to the microseconds that the states at one k and their overlaps take.
  const double each = 12 + n * n / 8 + n * n * n / 600;
  // Dozens of bands have so many avoided crossings that the budget would separate only a few of
  // them. Above kManyBands it therefore falls as 1/n², but not below half the points of the mesh.
  constexpr double kManyBands = 48;
  const double share = std::min(1.0, kManyBands * kManyBands / (n * n));
  return std::lround(
      std::max(share * kMicroseconds / each * std::clamp(points / kDefaultPoints, 1.0, kMostGrowth),
               points / 2));
}

}  // namespace gyrowave::zone
