// The surface spectral function of the half-planes of a crystal, from Maxwell's equations.
#pragma once

#include "gyrowave/strip/maxwell/tile_strip.hpp"

namespace gyrowave::strip {

/// The density of states in the outermost `depth` rows of the crystal, as for a lattice model in
/// strip/lattice/half_plane.hpp. Beyond an open side the empty space goes on for ever.
RealMatrix surface_spectrum(const TileStrip& strip, double kx, const RealVector& frequencies,
                            double broadening, Index depth);

}  // namespace gyrowave::strip
