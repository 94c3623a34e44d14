// Extrema over the whole zone, not only over a mesh.
#pragma once

#include "gyrowave/core/minimise.hpp"
#include "gyrowave/zone/bloch_solver.hpp"

namespace gyrowave::zone {

/// A function of the complex frequencies at one k.
using Measure = std::function<double(const Vector& frequencies)>;

/// Collective: the least value of each measure over the zone. Every local minimum on the mesh
/// that could hide the least value is polished. `frequencies` has a column a mesh point.
std::vector<PlaneMinimum> minimise_over_zone(const parallel::Communicator& comm,
                                             const BlochSolver& solver, const Mesh& mesh,
                                             const Matrix& frequencies,
                                             const std::vector<Measure>& measures);

/// Not collective: the local minimum of a measure near `start`. `step` is the distance from there
/// to the nearest points at which it is known, and `variation` its range over the zone.
PlaneMinimum minimise_near(const BlochSolver& solver, const Measure& measure, const Vec2& start,
                           const Vec2& step, double variation);

}  // namespace gyrowave::zone
