// The field among circular cylinders by multiple scattering of cylindrical waves. It needs no mesh
// and no absorbing layer, so it is an independent check of the steady stage.
#pragma once

#include "gyrowave/device/device.hpp"
#include "gyrowave/steady/settings.hpp"

namespace gyrowave::fixtures {

/// The total field E at the probes, which is that of the sources plus all that is scattered. It is
/// good to about 1e-10 of the field that falls on the rods. A probe may lie in a rod, or in metal,
/// where E = 0.
///
/// The rods and the metal must be circles that do not touch, with the sources outside them. The
/// sides must be open, except that one side, or two that meet in a corner, may be metal. Throws
/// Error for any other device, and if a gap is too narrow for the series to converge.
Vector scattered_field(const device::Device& device, const std::vector<steady::Source>& sources,
                       const std::vector<Vec2>& probes, double frequency);

}  // namespace gyrowave::fixtures
