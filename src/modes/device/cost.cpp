#include "gyrowave/modes/device/cost.hpp"

#include <set>

#include "gyrowave/mesh/mesher.hpp"
#include "gyrowave/modes/device/slices.hpp"

namespace gyrowave::modes {
namespace {

/// About how many kinds of tile hold rods: one for each shape, substance and place in the cell.
double kinds_of_rod(const device::Device& device) {
  if (!device.filling) return static_cast<double>(device.rods.size());
  constexpr double kSteps = 1e6;     // to which lengths are rounded, in each unit
  constexpr double kOffTie = 0.137;  // keeps round numbers away from the border of a cell
  const tiles::Palette palette(device);
  std::set<std::array<std::int64_t, 4>> kinds;
  for (std::size_t i = 0; i < device.rods.size(); ++i) {
    const device::Shape& shape = device.rods[i].shape;
    const Vec2 fraction = device.filling->lattice.fraction(shape.centre).array() + kOffTie;
    const Vec2 place = kSteps * (fraction.array() - fraction.array().floor());
    kinds.insert({std::llround(place[0]), std::llround(place[1]),
                  std::llround(kSteps * shape.reach()), palette.of_rod[i]});
  }
  return static_cast<double>(kinds.size());
}

}  // namespace

double weyl_count(const device::Device& device, Interval window) {
  const auto modes_below = [&](double frequency) {
    double optical_area = device.background * device.box.x.width() * device.box.y.width();
    for (const device::Rod& rod : device.rods) {
      const device::Shape& shape = rod.shape;
      const double area = shape.is_polygon() ? std::abs(device::signed_area(shape.corners))
                                             : kPi * shape.radii.prod();
      const device::Constants constants = rod.substance.at(frequency);
      optical_area +=
          area * (std::max((constants.epsilon / constants.nu()).real(), 0.0) - device.background);
    }
    return kPi * frequency * frequency * optical_area;
  };
  return std::max(modes_below(window.high) - (window.low > 0 ? modes_below(window.low) : 0), 0.0);
}

// The factors are rough fits to square crystals of YIG rods, at the default tolerance.
DeviceCost cost_of(const device::Device& device, const DeviceSettings& settings) {
  constexpr double kEdgeVelocity = 0.1;  // about that of the paper's edge wave
  constexpr double kModesInSlice = 24;
  constexpr double kKindBytes = 1e6;
  constexpr double kLayoutBytes = 1200;  // of a tile
  constexpr double kPixelBytes = 200;
  constexpr double kVectorBytes = 16 * 35;  // of a tile
  constexpr double kVectors = 170;          // the Krylov basis, and the modes
  constexpr double kFactorBytes =
      1.5e4;  // of a tile, for each halving of a device whose tiles all differ
  constexpr double kKindSeconds = 0.15;
  constexpr double kModeSeconds = 2e-4;  // of a tile
  const double wavenumber = kTwoPi * settings.window.high * std::sqrt(device.background);
  const tiles::Extent extent = extent_for_modes(device, settings.window.high);
  const double spacing = device.filling ? extent.spacing : extent.pitch;
  const Vec2 size(device.box.x.width(), device.box.y.width());
  const double count =
      std::max({size.prod() / (spacing * spacing), static_cast<double>(device.sites.size()), 1.0});
  const double parts = std::pow(std::ceil(spacing * wavenumber / mesh::kMostPhase), 2);
  constexpr double kKindsOfMetal = 10;  // what the finely meshed tiles at one piece's corners cost
  const double kinds =
      1 + kinds_of_rod(device) + kKindsOfMetal * static_cast<double>(device.metals.size());
  const auto pixels = static_cast<double>(settings.grid.columns * settings.grid.rows);

  DeviceCost cost;
  cost.modes = weyl_count(device, settings.window);
  if (device.filling && !is_wider_than_gaps(settings.window))
    cost.modes = std::min(cost.modes, 2 * size.sum() * settings.window.width() / kEdgeVelocity);
  // A window that reaches down to zero has only a few costly bands.
  const auto bands = static_cast<double>(
      bands_of_window(
          device, {std::max(settings.window.low, settings.window.high / 4), settings.window.high})
          .size());
  cost.slices = std::max(bands, std::ceil(cost.modes / kModesInSlice));
  cost.bytes_per_rank = kKindBytes * kinds * parts + kLayoutBytes * count + kPixelBytes * pixels;
  cost.bytes_per_slice = count * parts *
                         (kVectors * kVectorBytes + kFactorBytes * std::log2(1 + count) / 2 *
                                                        std::min(1.0, 0.02 + 30 * kinds / count));
  cost.tile_seconds = kKindSeconds * bands * kinds * parts;
  cost.slice_seconds = kModeSeconds * count * parts * (cost.modes + kModesInSlice / 4);
  cost.file_bytes = 64 * cost.modes +
                    16 * pixels * std::min(static_cast<double>(settings.fields), cost.modes + 1);
  return cost;
}

}  // namespace gyrowave::modes
