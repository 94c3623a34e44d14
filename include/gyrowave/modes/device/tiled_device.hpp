// A closed device, cut into tiles for one band of frequencies.
#pragma once

#include <map>

#include "gyrowave/modes/device/settings.hpp"
#include "gyrowave/modes/device/tile_forms.hpp"
#include "gyrowave/tiles/responses.hpp"

namespace gyrowave::modes {

/// The degree at which modes are first counted and solved. Its frequencies serve only to estimate
/// the error of the next degree's.
inline constexpr Index kCountingDegree = 6;

/// As tiles::extent_of, for waves of this frequency. Tiles in empty space are kept small, since
/// they are also the cells by which a mode's localisation is measured.
tiles::Extent extent_for_modes(const device::Device& device, double frequency);

class TiledDevice {
 public:
  /// The fine mesh is for modes that do not reach the tolerance on the usual one.
  enum class Mesh { kUsual, kFine };

  /// The pixels of the settings' grid that lie in one tile.
  struct Pixels {
    std::vector<Index> numbers;  ///< in the grid, with x running fastest
    Index set = -1;              ///< their matrix in TileForms::pixels, if there are any
  };

  /// Not collective. It refers to the device and the settings.
  TiledDevice(const device::Device& device, const DeviceSettings& settings, Interval band,
              Mesh mesh);

  const device::Device& device() const { return device_; }
  const DeviceSettings& settings() const { return settings_; }
  Interval band() const { return band_; }
  bool has_corners() const { return has_corners_; }
  const tiles::Layout& layout() const { return *layout_; }
  /// The tiles of each kind.
  const std::vector<tiles::Family>& families() const { return families_; }
  const Pixels& pixels_of(Index tile) const { return pixels_[tile]; }

  /// Collective: the forms of each kind of tile. The ranks share the work, and the result is kept
  /// for later calls. At kCountingDegree there are only the eigenproblem's matrices.
  const std::vector<TileForms>& forms(const parallel::Communicator& comm, Index degree);

 private:
  void place_pixels();

  const device::Device& device_;
  const DeviceSettings& settings_;
  Interval band_;
  tiles::Palette palette_;
  tiles::Resolution resolution_;
  bool has_corners_ = false;
  std::optional<tiles::Layout> layout_;
  std::vector<tiles::Family> families_;
  std::vector<Pixels> pixels_;                              // of each tile
  std::vector<std::vector<std::vector<Vec2>>> pixel_sets_;  // of each kind, from the tile's origin
  std::map<Index, std::vector<TileForms>> forms_;           // by degree
};

}  // namespace gyrowave::modes
