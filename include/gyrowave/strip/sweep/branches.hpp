// Following modes from one kx to the next by their overlaps.
#pragma once

#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::strip {

/// Collective: the number of the branch (dispersion curve) of each mode at each kx. `vectors` gives
/// the modes of one kx as unit columns. A mode continues the branch that it overlaps most at the
/// previous kx, if that overlap exceeds a half and no other mode has a larger one. Otherwise it
/// starts a new branch. Branches are numbered from 0 in the order in which they start.
std::vector<std::vector<Index>> follow_branches(const parallel::Communicator& comm,
                                                const std::vector<double>& kx,
                                                const std::function<Matrix(Index)>& vectors);

}  // namespace gyrowave::strip
