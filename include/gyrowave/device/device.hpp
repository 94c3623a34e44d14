// A finite device: its rods, its metal and its sides, apart from any discretisation.
#pragma once

#include <array>

#include "gyrowave/core/lattice.hpp"
#include "gyrowave/device/shape.hpp"
#include "gyrowave/device/substance.hpp"

namespace gyrowave::device {

struct Rod {
  Shape shape;
  /// A super-Gaussian, whose `shape` is the circle at its half maximum.
  bool smooth = false;
  Substance substance = {};

  /// Beyond this many radii a super-Gaussian is below 1e-12.
  static constexpr double kSmoothReach = 1.85;
  /// The distance from its centre beyond which it changes nothing.
  double reach() const { return (smooth ? kSmoothReach : 1) * shape.reach(); }
};

enum class Boundary {
  kMetal,
  kOpen,       ///< the background goes on for ever, and so does metal that reaches the side
  kAbsorbing,  ///< metal, behind a layer of the device in which the loss rises
};

/// The loss γ of docs/conventions.md (7) that each absorbing side adds: `strength` at the side,
/// falling as the cube of the distance to 0 at `depth`.
struct Absorber {
  double depth = 0;
  double strength = 0;
};

/// A lattice with some points in each cell.
struct Sites {
  Lattice lattice;
  std::vector<Vec2> points;
};

/// As in a crystal, the super-Gaussians add their differences from the background to ε, μ and κ.
/// Each other rod then replaces what lies within it, in the order of the rods, and metal replaces
/// all.
struct Device {
  Box box;
  /// By axis: left and right, and then bottom and top.
  std::array<std::array<Boundary, 2>, 2> sides{};
  Absorber absorber = {};
  double background = 1;  ///< its ε
  std::vector<Rod> rods = {};
  std::vector<Shape> metals = {};

  // The solver cuts the device into a tile round each of these points, and solves equal tiles once.

  /// The centre of each rod. For a region's rods it is the centre before any disorder, and those
  /// that are missing or lie in metal have one too.
  std::vector<Vec2> sites = {};
  /// The rods of the crystal that has most, continued for ever. They fill the space between
  /// `sites`.
  std::optional<Sites> filling = {};

  /// Whether H lies along the rods, and not E. The rods then hold the substances of
  /// Substance::for_te, and the field is free on metal, where E would be zero.
  bool te = false;

  bool is_metal(const Vec2& r, double margin = 0) const {
    return std::ranges::any_of(metals,
                               [&](const Shape& metal) { return metal.distance(r) <= margin; });
  }
};

}  // namespace gyrowave::device
