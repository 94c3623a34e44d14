// What a search for a device's resonances will take, from the device alone.
#pragma once

#include "gyrowave/device/device.hpp"
#include "gyrowave/modes/device/settings.hpp"

namespace gyrowave::modes {

/// Weyl's estimate of the modes in the window: π (f₂² − f₁²) ∫ n² dA, with the refractive index n.
/// A narrow window of a crystal may hold far fewer, in a gap, or far more.
double weyl_count(const device::Device& device, Interval window);
/// Whether the window is too wide to lie in a band gap, so that Weyl's estimate is a fair one.
inline bool is_wider_than_gaps(Interval window) { return window.high > 1.5 * window.low; }

struct DeviceCost {
  double modes = 0;           ///< a guess, which takes a narrow window of a crystal to lie in a gap
  double bytes_per_rank = 0;  ///< for the tiles, which every rank holds
  double bytes_per_slice = 0;  ///< for an eigenproblem, which one rank holds
  double tile_seconds = 0;     ///< of one core, as the next is
  double slice_seconds = 0;    ///< for all the slices
  double slices = 1;
  double file_bytes = 0;
};

DeviceCost cost_of(const device::Device& device, const DeviceSettings& settings);

}  // namespace gyrowave::modes
