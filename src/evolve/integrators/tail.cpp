#include "gyrowave/evolve/integrators/tail.hpp"

#include "gyrowave/evolve/integrators/pace.hpp"

namespace gyrowave::evolve {

double tail_duration(const Settings& settings) {
  // The longest tail resolves frequencies 0.005 apart, a tenth of a typical gap.
  constexpr double kLongest = 200;
  constexpr double kShareOfRun = 0.25;  // so that the estimate adds little to the run's cost
  if (!settings.spectrum || !(settings.spectrum->transmitted || settings.spectrum->reflected))
    return 0;
  return std::min(kLongest, kShareOfRun * settings.until);
}

Integrals spectrum_tail(System& system, Vec state, const wannier::Functions& functions,
                        const Settings& settings, double seconds_left,
                        const std::function<void()>& between) {
  constexpr double kSamplesPerPeriod = 8;  // more would not improve an error estimate
  const Interval times{settings.until, settings.until + tail_duration(settings)};
  const double omega = frequency_bounds(system.domain().model(), settings.disorder).omega;
  const double highest = std::max(omega / kTwoPi, settings.spectrum.value().window.high);
  Settings coarse = settings;
  coarse.probes.clear();
  coarse.probe_interval =
      std::max(settings.probe_interval, std::min(1 / highest, times.width()) / kSamplesPerPeriod);

  Monitors monitors(system, functions, coarse);
  monitors.resume(times.low, monitors.integrals());
  monitors.fade_out(times);
  Stepper stepper(system, state, monitors, coarse, times.low);
  const Pace pace(coarse, system.domain(), stepper, seconds_left);
  while (stepper.time() < times.high) {
    stepper.approach(times.high, pace.span());
    between();
  }
  return monitors.integrals();
}

}  // namespace gyrowave::evolve
