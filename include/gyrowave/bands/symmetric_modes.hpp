// The modes at wave vectors that a symmetry of the crystal relates, at about the cost of one.
#pragma once

#include "gyrowave/bands/maxwell_operator.hpp"
#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::bands {

/// Collective: the vectors that MaxwellOperator::modes gives at each point. The eigensolver starts
/// from `start` at the first of each set of related points, and from the image of that solution at
/// the others, where it then needs few iterations or none.
std::vector<Matrix> modes_at(const parallel::Communicator& comm, const MaxwellOperator& maxwell,
                             const std::vector<Vec2>& points, Index count, double tolerance,
                             const std::function<Matrix(const Vec2&)>& start,
                             const std::function<void(double)>& progress);

}  // namespace gyrowave::bands
