// Where a device's mode lies, how fast it decays, and its field on the pixels.
#pragma once

#include "gyrowave/modes/device/pencil.hpp"
#include "gyrowave/modes/resonances.hpp"

namespace gyrowave::modes {

struct MeasuredMode {
  Resonance resonance;
  double norm = 0;        ///< ∫ ε|E|²
  double decay_rate = 0;  ///< γ, where the energy falls as exp(−γt), to first order in the loss
};

/// x is an eigenvector with x†Mx = 1. The pencil's forms must be complete.
MeasuredMode measure_mode(const DevicePencil& pencil, double frequency, const Vector& x);

/// The field at each pixel, with x running fastest. It is scaled to ∫ ε|E|² = 1, and so that its
/// largest value is real and positive.
Vector map_of_mode(const DevicePencil& pencil, const Vector& x, double norm);

}  // namespace gyrowave::modes
