// Following modes from one kx to the next by their overlaps.
#pragma once

#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::strip {

/// Collective: the branch of each mode of each kx. `vectors` gives a kx's modes as unit columns.
/// Branches are numbered from 0 as they begin, towards larger kx. A mode continues the branch
/// that it overlaps most, if that is by more than a half and no other mode overlaps it more.
std::vector<std::vector<Index>> follow_branches(const parallel::Communicator& comm,
                                                const std::vector<double>& kx,
                                                const std::function<Matrix(Index)>& vectors);

}  // namespace gyrowave::strip
