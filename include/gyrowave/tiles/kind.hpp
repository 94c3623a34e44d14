// The contents of a tile. Tiles with the same contents are of one kind, and are solved once.
#pragma once

#include "gyrowave/device/device.hpp"
#include "gyrowave/mesh/mesh.hpp"

namespace gyrowave::tiles {

using device::Box;
using device::Shape;
using mesh::Focus;

/// A rod, with its substance by index.
struct Inclusion {
  Shape shape;
  bool smooth = false;
  int substance = 0;
};

/// An absorbing side that lies near enough to matter.
struct AbsorbingSide {
  int axis = 0;
  double position = 0;
};

/// Positions are measured from the tile's first corner.
struct Kind {
  /// The vertices, anticlockwise. The field is one polynomial on the edge from each to the next.
  std::vector<Vec2> outline;
  std::vector<Inclusion> rods = {};
  std::vector<Shape> metals = {};
  std::vector<Focus> foci = {};
  std::vector<Vec2> ports = {};  ///< the points at which a line current may flow
  std::vector<AbsorbingSide> absorbers = {};
  /// Beyond an open side, the complex factors by which lengths along x and y are stretched. Waves
  /// then decay there without being reflected: it is a perfectly matched layer.
  std::array<Complex, 2> stretch{1, 1};

  bool is_outside() const { return stretch[0] != 1.0 || stretch[1] != 1.0; }
  bool is_metal(const Vec2& r) const {
    return std::ranges::any_of(metals, [&](const Shape& metal) { return metal.distance(r) < 0; });
  }
};

/// What a mesh must resolve, over the frequencies that it serves.
struct Resolution {
  double tolerance = 0;
  Interval background;         ///< its wave numbers
  std::vector<double> sharp;   ///< the largest wave number in each substance
  std::vector<double> smooth;  ///< the same within a super-Gaussian of it
  /// Elements are this many times smaller than usual. The wave numbers above include it.
  double fineness = 1;

  /// For waves that are this many times shorter.
  Resolution shortened(double factor) const;
  /// For results that converge too slowly on the usual mesh.
  Resolution refined() const;
};

/// Whole numbers that are equal for kinds that differ only by rounding.
std::vector<std::int64_t> signature_of(const Kind& kind, double snap);

/// The mesh's bodies are the rods that are not smooth, in their order, and then the metal.
mesh::Scene scene_of(const Kind& kind, const Resolution& resolution, double snap);
/// Throws Error if the tile cannot be meshed.
mesh::Mesh mesh_of(const Kind& kind, const Resolution& resolution, double snap);

}  // namespace gyrowave::tiles
