// N written out entry by entry, as the independent reference for the stencil.
#pragma once

#include "gyrowave/evolve/lattice/layout.hpp"

namespace gyrowave::fixtures {

/// The index of a site in the order [row][column][orbital] of /amplitude.
Index flat_index(const evolve::Layout& layout, evolve::Site site);

/// Calls visit(i, j, value) for each entry between free sites, by flat index.
void for_each_entry(const evolve::Layout& layout,
                    const std::function<void(Index, Index, Complex)>& visit);

Matrix dense_operator(const evolve::Layout& layout);

}  // namespace gyrowave::fixtures
