// Plane-wave modes at several k-points, with symmetry-equivalent points for about the cost of one.
#pragma once

#include "gyrowave/bands/maxwell_operator.hpp"
#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::bands {

/// Collective: the eigenvectors of MaxwellOperator::modes at each point. At the first of a set of
/// symmetry-equivalent points, the eigensolver starts from `start(k)`. At the others it starts from
/// the symmetry image of that solution, and needs few iterations or none.
std::vector<Matrix> modes_at(const parallel::Communicator& comm, const MaxwellOperator& maxwell,
                             const std::vector<Vec2>& points, Index count, double tolerance,
                             const std::function<Matrix(const Vec2&)>& start,
                             const std::function<void(double)>& progress);

}  // namespace gyrowave::bands
