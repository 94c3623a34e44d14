// From regions of crystals, single rods and metal to the list of a device's rods.
#pragma once

#include <string>

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/device/device.hpp"

namespace gyrowave::device {

/// A point this close to an outline counts as on it. It is a safe margin above the rounding error
/// of coordinates up to kFarthest.
inline constexpr double kOnOutline = 1e-9;
/// The largest coordinate of anything in a device.
inline constexpr double kFarthest = 1e6;
/// The most rods that regions may hold. Their list, which every rank keeps, then takes about 1 GB.
inline constexpr double kMostRods = 5e6;

/// Random changes to a region's rods. Those of a rod depend only on the seed, on its cell and on
/// its number in the cell, so they stay the same when the region or the device grows.
struct Disorder {
  double missing = 0;       ///< the probability that a rod is left out
  double displacement = 0;  ///< the radius of the disc over which its centre is uniform
  double resize = 0;        ///< its size is multiplied by 1 + ξ, with ξ uniform within ± this
  double turn = 0;          ///< it is turned by an angle that is uniform within ± this, in radians
  Index seed = 0;
};

/// A piece of a crystal: the rods that are centred within or on an outline, before any disorder.
/// The point r of the crystal lies at origin + scale × rotation(angle) r in the device.
struct Region {
  std::vector<Vec2> outline;  ///< it may be flat, to pick out a single row of rods
  Lattice lattice = {};
  std::vector<Rod> rods = {};  ///< of cell 0; with none, the region only clears earlier ones
  Vec2 origin = Vec2::Zero();
  double angle = 0;  ///< in radians
  double scale = 1;
  Disorder disorder = {};
};

/// A device as its user describes it.
struct Plan {
  Box box;
  std::array<std::array<Boundary, 2>, 2> sides{};  ///< as in Device
  Absorber absorber = {};
  double background = 1;
  /// A later region replaces the rods of earlier ones that are centred in it.
  std::vector<Region> regions = {};
  /// Each removes the nearest rod of the regions, which must reach the point.
  std::vector<Vec2> vacancies = {};
  /// Single rods. They follow those of the regions, so they count where the two overlap.
  std::vector<Rod> rods = {};
  std::vector<Shape> metals = {};
};

/// Lists the rods, without those that are centred in or on metal, or outside the box. It throws
/// InputError for an empty region, a vacancy on no rod, and too many rods, and warns of a region
/// that is left with no rod.
Device place(const Plan& plan, Reporter& reporter);

/// The part of `range` in which start + t step lies between the sides of the box that this line
/// crosses; its width is negative if there is none. Sides parallel to the line are not looked at.
Interval clipped_to_box(Interval range, const Vec2& start, const Vec2& step, const Box& box);

/// The corners without any that repeat the one before, and without a last one that repeats the
/// first. Throws InputError, which names `key`, if the polygon has no area or crosses itself.
std::vector<Vec2> simple_polygon(const std::vector<Vec2>& corners, const std::string& key);

}  // namespace gyrowave::device
