// The rate at which the bulk modes of a non-Hermitian strip grow from row to row: the logarithm of
// the radius of the generalised Brillouin zone (Yao and Wang; Yokomizo and Murakami).
#pragma once

#include <map>
#include "gyrowave/core/types.hpp"

namespace gyrowave::strip {

/// The block of N(kx) between a row and the row n above it, by n. Each n appears with −n, and 0
/// too.
using RowBlocks = std::map<Index, Matrix>;

/// A hopping that has no reverse could be balanced away without end. This is the logarithm of the
/// most by which a balance shrinks it.
inline constexpr double kStrongestBalance = 15;

/// The rate that minimises the spread of the bands at the complex wave number ky − i × rate. It is
/// exact if the zone is a circle, and does not depend on the basis of the orbitals. It is zero if
/// it is too small to matter over this many rows.
double least_spread_rate(RowBlocks blocks, Index rows);

/// The rate that suits the eigenvalues whose real part is in the window, for a zone of any shape.
/// `overall` suits the whole spectrum, and is returned if no better one is found.
double window_rate(RowBlocks blocks, double overall, Interval window);

}  // namespace gyrowave::strip
