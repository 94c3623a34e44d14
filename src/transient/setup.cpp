#include "gyrowave/transient/setup.hpp"

namespace gyrowave::transient {
namespace {

bool has_side(const device::Device& device, device::Boundary kind) {
  return std::ranges::count(device.sides[0], kind) + std::ranges::count(device.sides[1], kind) > 0;
}

}  // namespace

Interval spectrum_of(const evolve::Source& source) {
  // A pulse's spectrum falls as exp(−(δω duration)²/2), and a ramp's as exp(−π δω / 2 ramp).
  constexpr double kOfPulse = 4.3;
  constexpr double kOfRamp = 6;
  const double half =
      (source.duration > 0 ? kOfPulse / source.duration : kOfRamp * source.ramp) / kTwoPi;
  return {source.frequency - half, source.frequency + half};
}

Interval needed_window(const evolve::Settings& settings) {
  // An envelope also holds a little of the bands beside its gap. The second limit keeps the steps
  // short enough for the poles of a step to be told apart from the spectrum.
  constexpr double kOfEnvelope = 0.05;
  constexpr double kNarrowest = 1e-4;
  std::vector<Interval> parts;
  for (const evolve::Source& source : settings.sources) {
    if (source.amplitude != 0) parts.push_back(spectrum_of(source));
  }
  if (const std::optional<evolve::Envelope>& envelope = settings.envelope)
    parts.push_back(
        {(1 - kOfEnvelope) * envelope->frequency, (1 + kOfEnvelope) * envelope->frequency});
  const Interval all{std::ranges::min(parts, {}, &Interval::low).low,
                     std::ranges::max(parts, {}, &Interval::high).high};
  const double half = std::max(all.width() / 2, kNarrowest * all.middle());
  return {all.middle() - half, all.middle() + half};
}

bool has_growing_modes(const device::Device& device) {
  return std::ranges::any_of(device.rods, [](const device::Rod& rod) {
    if (rod.substance.is_dispersive()) return false;
    const device::Constants constants = rod.substance.without_loss().at(1.0);  // at any frequency
    return constants.mu.real() < std::abs(constants.kappa);
  });
}

double widest_window(const device::Device& device) {
  // With this ratio, a step at least halves a mode of any imaginary frequency.
  constexpr double kWithGrowingModes = 0.2;
  if (has_growing_modes(device)) return kWithGrowingModes;
  return has_side(device, device::Boundary::kOpen) ? 0.3 : 0.7;
}

bool conserves_energy(const Setup& setup) {
  const device::Device& device = setup.device;
  return setup.settings.damping.loss == 0 && !has_side(device, device::Boundary::kOpen) &&
         !has_side(device, device::Boundary::kAbsorbing) &&
         std::ranges::all_of(device.rods, [](const device::Rod& rod) {
           return rod.substance == rod.substance.without_loss();
         });
}

}  // namespace gyrowave::transient
