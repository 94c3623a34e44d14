// Layers of crystals between two walls, which repeat along x.
#pragma once

#include <array>

#include "gyrowave/device/device.hpp"

namespace gyrowave::tiles {

/// From Cartesian components to those along a₁ and across it, towards a₂. It may be a mirror.
Mat2 stack_axes(const Lattice& lattice);

/// Rows of one crystal.
struct StackLayer {
  /// The crystal's a₁ must lie along the first of the axes.
  static StackLayer of(const crystal::Crystal& crystal, const Mat2& axes, Index rows);

  Vec2 step;                      ///< from a row to the next, upwards
  std::vector<device::Rod> rods;  ///< of one period of a row, from the row's origin
  Index rows = 1;
  /// How far it is moved from where it would be if it touched the layer below, and its origins
  /// carried on those of that layer along x.
  Vec2 offset = Vec2::Zero();

  /// The heights of its lowest and its highest rod's centre; 0 without rods.
  Interval centres() const;
  /// The heights between which a row lies, from its origin.
  Interval extent() const;
};

/// Rows are counted from 0 at the bottom.
struct Stack {
  double period = 1;
  double background = 1;  ///< its ε
  std::vector<StackLayer> layers = {};
  std::array<double, 2> walls{};  ///< their distances from the outermost rods: bottom and top
  bool te = false;  ///< see Device::te; the field is then free on the walls, and not zero

  Index rows() const;
  const StackLayer& layer_of(Index row) const;
  Vec2 origin(Index row) const;
  /// The heights between which a row lies. The first and the last reach to the walls.
  Interval extent(Index row) const;
};

}  // namespace gyrowave::tiles
