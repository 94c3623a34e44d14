#include "gyrowave/app/estimates/modes_needs.hpp"

#include "gyrowave/app/case/device_case.hpp"
#include "gyrowave/app/case/evolve_case.hpp"
#include "gyrowave/app/case/modes_case.hpp"
#include "gyrowave/modes/device/cost.hpp"

namespace gyrowave::app {
namespace {

StageDisk disk_of_modes(double bytes, double journal_bytes) {
  constexpr double kRecordBytes = 1e5;   // an allowance for the settings and HDF5's own records
  constexpr double kCertainShare = 0.1;  // since the number of modes is a guess
  return {"modes",
          "modes.fields",
          "store fewer fields",
          bytes + kRecordBytes,
          journal_bytes + kRecordBytes,
          0,
          0,
          kCertainShare};
}

ModesNeeds needs_of_device_modes(const DeviceCase& given, const modes::DeviceSettings& settings) {
  constexpr double kRanksOnTiles =
      4;  // about how many can share the few kinds of tile of a crystal
  const modes::DeviceCost cost = modes::cost_of(given.device, settings);
  const double unshared = cost.slice_seconds / cost.slices;  // a slice is solved by one rank
  return {{"modes", given.size_key(), cost.bytes_per_rank, cost.bytes_per_slice},
          disk_of_modes(cost.file_bytes, cost.file_bytes),
          {"modes", cost.tile_seconds + cost.slice_seconds - unshared,
           std::max(cost.slices, kRanksOnTiles), unshared}};
}

}  // namespace

ModesNeeds needs_of_modes(const Case& input) {
  return needs_of_device_modes(*input.device, input.modes->settings);
}

}  // namespace gyrowave::app
