// Extrema over the whole zone, not only over a mesh.
#pragma once

#include "gyrowave/core/minimise.hpp"
#include "gyrowave/zone/bloch_solver.hpp"

namespace gyrowave::zone {

/// A quantity to minimise, such as the distance between two bands, as a function of the complex
/// frequencies of all bands at one k.
using Measure = std::function<double(const Vector& frequencies)>;

/// Collective: the least value of each measure over the zone. A local search starts from the
/// lowest minima on the mesh, near which that value could lie. `frequencies` has a column for each
/// mesh point.
std::vector<PlaneMinimum> minimise_over_zone(const parallel::Communicator& comm,
                                             const BlochSolver& solver, const Mesh& mesh,
                                             const Matrix& frequencies,
                                             const std::vector<Measure>& measures);

/// Not collective: the local minimum of a measure near `start`. `step` is the spacing of the
/// k-points already solved around it, and `variation` is the measure's range over the zone.
PlaneMinimum minimise_near(const BlochSolver& solver, const Measure& measure, const Vec2& start,
                           const Vec2& step, double variation);

}  // namespace gyrowave::zone
