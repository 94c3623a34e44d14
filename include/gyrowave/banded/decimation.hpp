// The effect of a semi-infinite chain on its last layer.
#pragma once

#include <array>

#include "gyrowave/core/dense.hpp"

namespace gyrowave::banded {

/// The self-energies of a semi-infinite lattice, by López Sancho's decimation. The rows are grouped
/// in layers that couple only to their neighbours: `bulk` is z − N within a layer, and `up` and
/// `down` couple it to the next ones. The first result is what all the layers above a layer add to
/// it, and the second what those below it add. Each pass doubles the depth that is included, and no
/// hopping block is ever inverted.
std::array<Matrix, 2> self_energies(Matrix bulk, Matrix up, Matrix down);

}  // namespace gyrowave::banded
