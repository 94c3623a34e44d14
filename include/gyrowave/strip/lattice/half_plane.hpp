// The two half-planes that a strip's walls bound. Nothing here is collective.
#pragma once

#include "gyrowave/strip/lattice/geometry.hpp"
#include "gyrowave/strip/modes/modes.hpp"

namespace gyrowave::strip {

/// The edge modes of both, by ascending frequency. They are solved in the gaps of the projected
/// bands, on a strip that is widened until each one's tail is below 1e-12 at the far wall. Their
/// rows count from the last row of rods. A mode may be left out if it decays over more than 2000
/// rows, or over more than 60 in a non-Hermitian model.
std::vector<Mode> half_plane_modes(const Geometry& geometry, double kx, Interval window,
                                   ProfileRule rule);

/// The surface spectral function, −Im tr G/π per unit of frequency, with G = 1/(ω² − N(kx)) traced
/// over the orbitals of the outermost `depth` rows. Row 0 is for the bottom wall and row 1 for the
/// top, and a column is a frequency. Each has `broadening` as its imaginary part.
RealMatrix surface_spectrum(const Geometry& geometry, double kx, const RealVector& frequencies,
                            double broadening, Index depth);

}  // namespace gyrowave::strip
