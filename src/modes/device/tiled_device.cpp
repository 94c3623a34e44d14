#include "gyrowave/modes/device/tiled_device.hpp"

#include <fmt/format.h>

#include "gyrowave/core/error.hpp"

namespace gyrowave::modes {

tiles::Extent extent_for_modes(const device::Device& device, double frequency) {
  // They are one lattice constant wide, unless that would put more than this many along a side.
  constexpr double kMostAlongSide = 32;
  const double longer = std::max(device.box.x.width(), device.box.y.width());
  const double widest = std::max(1.0, longer / kMostAlongSide);
  return tiles::extent_of(
      device, {},
      std::max(kTwoPi * frequency * std::sqrt(device.background), mesh::kMostPhase / widest));
}

TiledDevice::TiledDevice(const device::Device& device, const DeviceSettings& settings,
                         Interval band, Mesh mesh)
    : device_(device), settings_(settings), band_(band), palette_(device) {
  resolution_ = palette_.without_loss().resolution({band.low, band.high}, settings.tolerance);
  if (mesh == Mesh::kFine) resolution_ = resolution_.refined();
  const tiles::Features features(device, palette_,
                                 extent_for_modes(device, resolution_.fineness * band.high),
                                 resolution_, {}, {});
  has_corners_ = features.has_corners();
  const tiles::Layout& layout = layout_.emplace(device, features, resolution_, std::vector<Vec2>());
  families_.resize(layout.kinds.size());
  for (Index i = 0; i < std::ssize(layout.tiles); ++i) {
    const int kind = layout.tiles[i].kind;
    families_[kind].kind = kind;
    families_[kind].tiles.push_back(i);
  }
  place_pixels();
}

// Tiles of one kind whose pixels lie alike share one set, as they do all over a square crystal.
void TiledDevice::place_pixels() {
  const tiles::Layout& cut = layout();
  const steady::MapGrid& grid = settings_.grid;
  const auto point_of = [&](Index pixel) {
    return grid.point(pixel % grid.columns, pixel / grid.columns);
  };
  pixels_.resize(cut.tiles.size());
  pixel_sets_.resize(cut.kinds.size());
  for (Index pixel = 0; pixel < grid.columns * grid.rows; ++pixel) {
    if (const Index tile = cut.tile_at(point_of(pixel)); tile >= 0)
      pixels_[tile].numbers.push_back(pixel);
  }
  std::map<std::vector<std::int64_t>, Index> known;
  for (std::size_t i = 0; i < cut.tiles.size(); ++i) {
    if (pixels_[i].numbers.empty()) continue;
    const tiles::Tile& tile = cut.tiles[i];
    std::vector<std::int64_t> key{tile.kind};
    std::vector<Vec2> points;
    points.reserve(pixels_[i].numbers.size());
    for (const Index pixel : pixels_[i].numbers) {
      const Vec2& r = points.emplace_back(point_of(pixel) - tile.origin);
      key.insert(key.end(), {std::llround(r[0] / cut.snap), std::llround(r[1] / cut.snap)});
    }
    const auto [entry, is_new] =
        known.try_emplace(std::move(key), std::ssize(pixel_sets_[tile.kind]));
    if (is_new) pixel_sets_[tile.kind].push_back(std::move(points));
    pixels_[i].set = entry->second;
  }
}

const std::vector<TileForms>& TiledDevice::forms(const parallel::Communicator& comm, Index degree) {
  if (const auto known = forms_.find(degree); known != forms_.end()) return known->second;
  const tiles::Layout& cut = layout();
  std::vector<TileForms> all = comm.map(std::ssize(cut.kinds), [&](Index kind) {
    try {
      mesh::Mesh mesh = tiles::mesh_of(cut.kinds[kind], resolution_, cut.snap);
      // Metal leaves H free: that the tangential E vanishes is the weak form's natural condition.
      if (palette_.te) mesh.on_metal.assign(mesh.on_metal.size(), false);
      return forms_of(cut.kinds[kind], mesh, palette_, degree, band_,
                      settings_.tolerance_at(band_.low),
                      degree > kCountingDegree ? &pixel_sets_[kind] : nullptr);
    } catch (const Error& error) {
      const Vec2& at = cut.tiles[families_[kind].tiles.front()].origin;
      throw Error(fmt::format("the tile at ({:.6g}, {:.6g}) {}", at[0], at[1], error.what()));
    }
  });
  return forms_[degree] = std::move(all);
}

}  // namespace gyrowave::modes
