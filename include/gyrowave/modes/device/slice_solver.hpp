// Plans the slices of a device's window, and solves them to the tolerance.
#pragma once

#include "gyrowave/modes/device/saved_slice.hpp"
#include "gyrowave/modes/device/slices.hpp"

namespace gyrowave::modes {

/// Its methods are collective. The ranks share the reduction of the tiles, and the root solves the
/// eigenproblem. It keeps the tiles of the last band, so slices of one band should follow each
/// other.
class SliceSolver {
 public:
  /// It refers to both.
  SliceSolver(const device::Device& device, const DeviceSettings& settings)
      : device_(device), settings_(settings) {}

  /// The window's slices, in ascending order. Throws InputError if they hold too many modes.
  std::vector<WindowSlice> plan(const parallel::Communicator& comm, Reporter& reporter);

  /// Raises the degree by two at a time until the frequencies change by less than the tolerance,
  /// and saves the slice under `number`, with fields if `with_maps`. Throws Error if they never do.
  void solve(const parallel::Communicator& comm, const WindowSlice& slice, bool with_maps,
             const io::Journal& journal, Index number);

 private:
  TiledDevice& tiles_for(const parallel::Communicator& comm, Interval band, TiledDevice::Mesh mesh);
  /// The modes of a slice that may be among the nearest to the middle of the window.
  std::vector<Index> modes_to_map(const WindowSlice& slice,
                                  const std::vector<double>& frequencies) const;

  const device::Device& device_;
  const DeviceSettings& settings_;
  std::map<TiledDevice::Mesh, TiledDevice> tiled_;
};

}  // namespace gyrowave::modes
