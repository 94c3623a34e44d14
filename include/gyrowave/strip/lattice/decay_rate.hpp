// The rate at which the bulk modes of a non-Hermitian strip grow from row to row: the logarithm of
// the radius of the generalised Brillouin zone (Yao and Wang; Yokomizo and Murakami).
#pragma once

#include <map>
#include "gyrowave/core/types.hpp"

namespace gyrowave::strip {

/// Nₙ(kx), the block that couples a row to the row n above it, for each n. The map has an entry for
/// 0, and one for −n wherever it has one for n.
using RowBlocks = std::map<Index, Matrix>;

/// Balancing shrinks no hopping by more than the exponential of this. Without a limit, a hopping
/// that has no reverse would be shrunk for ever.
inline constexpr double kStrongestBalance = 15;

/// The rate that minimises the variance of the bands' complex eigenvalues, at the wave numbers
/// ky − i × rate. It is exact if the generalised Brillouin zone is a circle, and does not depend on
/// the basis of the orbitals. A rate too small to matter over this many rows is returned as zero.
double least_spread_rate(RowBlocks blocks, Index rows);

/// The best rate for the eigenvalues whose real part is in the window, whatever the shape of that
/// zone. `overall` is the rate for the whole spectrum, and is returned if no better one is found.
double window_rate(RowBlocks blocks, double overall, Interval window);

}  // namespace gyrowave::strip
