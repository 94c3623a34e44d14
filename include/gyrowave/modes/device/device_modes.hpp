// Every resonance of a closed device in a window.
#pragma once

#include "gyrowave/device/device.hpp"
#include "gyrowave/job/job.hpp"
#include "gyrowave/modes/device/settings.hpp"
#include "gyrowave/modes/resonances.hpp"

namespace gyrowave::modes {

struct DeviceModes : Resonances {
  /// A stored field, which stays in the journal until the result is written.
  struct Map {
    Index mode = 0;
    std::filesystem::path file;
    Index place = 0;  ///< among the fields of that file
  };

  bool knows_below = false;  ///< whether `below` is known; a ferrite may have infinitely many
  /// Of each mode: γ, where its energy falls as exp(−γt), to first order in the rods' loss.
  std::vector<double> decay_rates = {};
  Index degree = 0;    ///< the highest that some mode needed
  Index unknowns = 0;  ///< the most
  steady::MapGrid grid = {};
  std::vector<Map> maps = {};  ///< by ascending mode
};

/// Collective. The device must have metal on every side, and the window must keep clear of its
/// singular frequencies. The result does not depend on the number of ranks. Throws InputError if
/// the window has more than kMostDeviceModes, and Error if the tolerance is not reached.
DeviceModes device_modes(const device::Device& device, const DeviceSettings& settings,
                         const job::Job& job);

/// Collective: writes modes.h5. The journal must not have been tidied yet.
void write(io::File& file, const DeviceModes& result);
/// Collective: removes the journal's files.
void tidy_device_modes(const io::Journal& journal);

}  // namespace gyrowave::modes
