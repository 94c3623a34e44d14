// Transmission and reflection, from the spectra of the flux through lines.
#pragma once

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/evolve/monitors/recorder.hpp"
#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::evolve {

struct Scattering {
  RealVector frequencies;
  /// Shares of the incident energy, if the settings name such a line; NaN where the ratio means
  /// nothing.
  RealVector transmission;
  RealVector reflection;
};

/// It warns if the run ended with `energy_left` enough to spoil the spectrum, and of the
/// frequencies at which a share is NaN.
Scattering scattering_of(const Spectrum& spectrum, const SpectrumSettings& settings,
                         double energy_left, Reporter& reporter);

/// Collective: writes the group /spectrum.
void write_spectrum(io::File& file, const Spectrum& spectrum, const SpectrumSettings& settings,
                    const Scattering& scattering);

}  // namespace gyrowave::evolve
