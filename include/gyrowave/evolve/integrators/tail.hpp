// The error of a spectrum from cutting off its Fourier integrals at the end of the run.
#pragma once

#include "gyrowave/evolve/lattice/monitors.hpp"

namespace gyrowave::evolve {

/// How long `spectrum_tail` goes on after evolve.until. It is zero if the settings ask for neither
/// a transmission nor a reflection.
double tail_duration(const Settings& settings);

/// Collective: evolves the final state a little further, and returns the Fourier integrals over
/// that extra time, with a weight that falls smoothly to zero. Added to the run's own integrals
/// they would undo the spectral leakage from its abrupt end, so they measure that error. It calls
/// `between` after each Stepper::approach.
Integrals spectrum_tail(System& system, Vec state, const wannier::Functions& functions,
                        const Settings& settings, double seconds_left,
                        const std::function<void()>& between);

}  // namespace gyrowave::evolve
