#include "gyrowave/evolve/scattering.hpp"

#include <fmt/core.h>

namespace gyrowave::evolve {

Scattering write_spectrum(io::File& file, const Spectrum& spectrum,
                          const SpectrumSettings& settings, double energy_left,
                          Reporter& reporter) {
  const Index count = spectrum.frequencies.size();
  const RealVector incident =
      settings.incident ? RealVector(spectrum.flux.row(*settings.incident)) : spectrum.emitted;
  constexpr const char* kUnits = "(c/a)² per unit of frequency";
  file.write("spectrum/frequency", {count}, spectrum.frequencies.data(), "2πc/a");
  file.write("spectrum/flux", {count, spectrum.flux.rows()}, spectrum.flux.data(), kUnits);
  file.write("spectrum/incident", {count}, incident.data(), kUnits);
  const auto share = [&](const char* name, std::optional<Index> line) {
    if (!line) return RealVector();
    RealVector ratio = (incident.array() != 0)
                           .select(spectrum.flux.row(*line).transpose().cwiseQuotient(incident), 0);
    file.write(name, {count}, ratio.data(), "fraction");
    return ratio;
  };
  const double total = incident.cwiseAbs().mean() * settings.window.width();
  if (energy_left > 1e-3 * total) {
    reporter.warn(fmt::format(
        "the spectrum is not final: the domain still holds an energy of {:.2g}, against {:.2g} "
        "incident in the window. Use a pulse and absorbers, and raise evolve.until",
        energy_left, total));
  }
  return {spectrum.frequencies, share("spectrum/transmission", settings.transmitted),
          share("spectrum/reflection", settings.reflected)};
}

}  // namespace gyrowave::evolve
