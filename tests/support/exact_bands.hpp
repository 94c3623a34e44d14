// Bands on which the two reference methods agree.
#pragma once

#include "gyrowave/crystal/crystal.hpp"

namespace gyrowave::fixtures {

/// The lowest `count` frequencies at k of a crystal with one rod in each cell, good to about 1e-7.
/// The finite elements find every band, in order, and the cylindrical waves add the last digits.
/// Throws Error if the two differ by more than 1e-5 of a frequency.
RealVector exact_bands(const crystal::Crystal& crystal, const Vec2& k, Index count);

/// The largest |found/exact − 1|, leaving out the zero frequency at Γ.
double largest_relative_error(const RealVector& found, const RealVector& exact);

}  // namespace gyrowave::fixtures
