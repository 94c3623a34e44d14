#include "gyrowave/steady/cost.hpp"

#include <unordered_set>

#include "gyrowave/core/random.hpp"
#include "gyrowave/steady/band_solver.hpp"

namespace gyrowave::steady {
namespace {

/// About how many rods differ in shape, in substance, or in their place within the crystal's cell.
double unlike_rods(const device::Device& device, double snap) {
  if (!device.filling) return static_cast<double>(device.rods.size());
  const tiles::Palette palette(device);
  std::unordered_set<std::uint64_t> kinds;
  const auto rounded = [&](double length) { return std::llround(length / (100 * snap) + 0.137); };
  for (std::size_t i = 0; i < device.rods.size(); ++i) {
    const device::Shape& shape = device.rods[i].shape;
    const Vec2 fraction = device.filling->lattice.fraction(shape.centre).array() + 0.137;
    const Vec2 place = fraction.array() - fraction.array().floor();
    const double turn = shape.is_polygon() ? shape.corners[0][1] : shape.angle;
    kinds.insert(hashed({rounded(place[0]), rounded(place[1]), rounded(shape.reach()),
                         rounded(turn), palette.of_rod[i]}));
  }
  return static_cast<double>(kinds.size());
}

}  // namespace

// The factors are fitted to square crystals of 1,000 to 100,000 rods.
Cost cost_of(const device::Device& device, const Settings& settings) {
  const double highest = std::ranges::max(settings.frequencies);
  const double wavenumber = kTwoPi * highest * std::sqrt(device.background);
  const tiles::Extent extent = tiles::extent_of(device, {}, wavenumber);
  const double spacing = device.filling ? extent.spacing : extent.pitch;
  const Vec2 size(extent.box.x.width(), extent.box.y.width());
  Vec2 count = size / spacing;
  for (const int axis : {0, 1}) {
    constexpr double kLayers = 4;  // beyond an open side
    count[axis] += kLayers * static_cast<double>(
                                 std::ranges::count(device.sides[axis], device::Boundary::kOpen));
  }
  Cost cost;
  cost.tiles = std::max({count.prod(), static_cast<double>(device.sites.size()), 1.0});

  // Each edge is cut into parts of at most kMostPhase.
  const double parts = std::ceil(spacing * wavenumber / mesh::kMostPhase);
  const double per_edge = parts * kFirstDegree;
  const double across = std::max(2.0, std::sqrt(cost.tiles * count.minCoeff() / count.maxCoeff()));
  const double kinds = 20 + unlike_rods(device, extent.snap());
  constexpr double kMatrixBytes = 500;  // of a tile, over the square of per_edge
  constexpr double kFactorBytes =
      230;  // the same, for each halving of a device whose tiles all differ
  constexpr double kKindBytes = 6e4;
  constexpr double kLayoutBytes = 1200;  // of a tile
  const double pixels = settings.maps.empty()
                            ? 0
                            : static_cast<double>(settings.grid.columns * settings.grid.rows *
                                                  settings.excitations());
  const double solutions = static_cast<double>(settings.excitations() + std::ssize(settings.ldos));
  // A few unlike rods are enough to make most blocks of tiles differ.
  cost.shared_bytes =
      cost.tiles * (per_edge * per_edge *
                        (kMatrixBytes + kFactorBytes * std::log2(across) *
                                            std::min(1.0, 0.02 + 30 * kinds / cost.tiles)) +
                    400 * parts * solutions) +
      kinds * kKindBytes * parts * parts;
  cost.bytes_per_rank = kLayoutBytes * cost.tiles + 40 * pixels;

  constexpr double kFactorSeconds = 3e-9;  // of a tile, over `across` and the cube of per_edge
  constexpr double kSolveSeconds = 4e-6;   // of a tile and a solution, over the square of per_edge
  constexpr double kKindSeconds = 0.025;
  constexpr double kPixelSeconds = 8e-6;
  const auto frequencies = static_cast<double>(settings.frequencies.size());
  const double samples = std::min(
      frequencies, 12 * (1 + 9 * std::log(highest / std::ranges::min(settings.frequencies))));
  cost.seconds = frequencies * cost.tiles * per_edge * per_edge *
                     (kFactorSeconds * across * per_edge + kSolveSeconds * (0.5 + solutions)) +
                 samples * kinds * kKindSeconds * parts * parts +
                 kPixelSeconds * pixels * static_cast<double>(settings.maps.size());

  const auto per_point =
      static_cast<double>(16 * settings.excitations() * std::ssize(settings.probes) +
                          8 * settings.excitations() * (3 + std::ssize(settings.lines)) +
                          40 * std::ssize(settings.antennas) * std::ssize(settings.antennas) +
                          8 * std::ssize(settings.ldos) + 40);
  // A pixel has its complex field and its flow, and four real numbers for ParaView.
  cost.file_bytes =
      frequencies * per_point + 64 * pixels * static_cast<double>(settings.maps.size());
  return cost;
}

}  // namespace gyrowave::steady
