// What the steady stage will need, from the size of a device. It is quick, and meshes nothing.
#pragma once

#include "gyrowave/device/device.hpp"
#include "gyrowave/steady/settings.hpp"

namespace gyrowave::steady {

struct Cost {
  double tiles = 0;
  double bytes_per_rank = 0;  ///< that each rank holds
  double shared_bytes = 0;    ///< of one frequency, divided among the ranks that solve it
  /// For all the frequencies, on the reference core of evolve/integrators/cost.hpp.
  double seconds = 0;
  double file_bytes = 0;  ///< of steady.h5; the journal holds about as much until that is written
};

Cost cost_of(const device::Device& device, const Settings& settings);

}  // namespace gyrowave::steady
