// The limit of an infinitely wide strip, in which each wall bounds a half-plane. Nothing here is
// collective.
#pragma once

#include "gyrowave/strip/lattice/geometry.hpp"
#include "gyrowave/strip/modes/modes.hpp"

namespace gyrowave::strip {

/// The edge modes of both half-planes, by ascending frequency. They are sought in the gaps of the
/// projected bulk bands, on a strip that is widened until each mode has fallen below 1e-12 at the
/// far wall. A mode's rows are numbered from the last row of rods at its wall. A mode may be left
/// out if it decays over more than 2000 rows, or over more than 60 in a non-Hermitian model.
std::vector<Mode> half_plane_modes(const Geometry& geometry, double kx, Interval window,
                                   ProfileRule rule);

/// The surface spectral function −Im tr G/π, per unit of frequency. G = 1/(ω² − N(kx)) is the
/// Green's function, and the trace runs over the orbitals of the outermost `depth` rows. Each
/// frequency is given the imaginary part `broadening`. The result has a column for each frequency,
/// with the bottom wall in row 0 and the top wall in row 1.
RealMatrix surface_spectrum(const Geometry& geometry, double kx, const RealVector& frequencies,
                            double broadening, Index depth);

}  // namespace gyrowave::strip
