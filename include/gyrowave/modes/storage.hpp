// The arrays of modes.h5 that devices and the lattice model share; see docs/output.md.
#pragma once

#include "gyrowave/io/hdf5.hpp"
#include "gyrowave/modes/resonances.hpp"

namespace gyrowave::modes {

/// Collective: writes each member of Resonance as an array over the modes.
void write_resonances(io::File& file, const std::vector<Resonance>& modes);
std::vector<Resonance> read_resonances(const io::File& file);

}  // namespace gyrowave::modes
