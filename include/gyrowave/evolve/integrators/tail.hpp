// What a spectrum misses because the run ends.
#pragma once

#include "gyrowave/evolve/lattice/monitors.hpp"

namespace gyrowave::evolve {

/// How long `spectrum_tail` goes on after evolve.until; zero if the settings ask for no share.
double tail_duration(const Settings& settings);

/// Collective: evolves the final state a little further, and returns the Fourier integrals over
/// that time, faded out smoothly. Added to those of the run they would undo the leakage from its
/// abrupt end, so they measure that error. It calls `between` after each leg.
Integrals spectrum_tail(System& system, Vec state, const wannier::Functions& functions,
                        const Settings& settings, double seconds_left,
                        const std::function<void()>& between);

}  // namespace gyrowave::evolve
