// Transmission and reflection, from the spectra of the flux through lines.
#pragma once

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/evolve/monitors/recorder.hpp"
#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::evolve {

struct Scattering {
  RealVector frequencies;
  /// Fractions of the incident energy. Each is empty unless the settings name a line for it, and is
  /// NaN at the frequencies where it cannot be trusted (docs/output.md gives the rules).
  RealVector transmission;
  RealVector reflection;
};

/// `energy_left` is the energy in the domain at the end of the run. It warns if that is enough to
/// spoil the spectrum, and of the frequencies at which a result is NaN.
Scattering scattering_of(const Spectrum& spectrum, const SpectrumSettings& settings,
                         double energy_left, Reporter& reporter);

/// Collective: writes the group /spectrum.
void write_spectrum(io::File& file, const Spectrum& spectrum, const SpectrumSettings& settings,
                    const Scattering& scattering);

}  // namespace gyrowave::evolve
