// What drives a device at single frequencies, and what is recorded.
#pragma once

#include "gyrowave/device/shape.hpp"
#include "gyrowave/evolve/shapes.hpp"

namespace gyrowave::steady {

/// A line current: (L − (ω² − iωγ) ε) E = iω current δ(r − at).
struct Source {
  Vec2 at = Vec2::Zero();
  Complex current = 1;
};

/// A thin wire that both sends and receives.
struct Antenna {
  std::string name;
  Vec2 at = Vec2::Zero();
};

using evolve::Line;

/// The points at which the field is stored: the centres of columns × rows equal pixels.
struct MapGrid {
  device::Box box;
  Index columns = 0;
  Index rows = 0;

  Vec2 point(Index column, Index row) const {
    const Vec2 share = (Cell{column, row}.vec().array() + 0.5) / Cell{columns, rows}.vec().array();
    return {box.x.low + share[0] * box.x.width(), box.y.low + share[1] * box.y.width()};
  }
};

struct Settings {
  std::vector<double> frequencies;
  double tolerance = 1e-3;
  double loss = 0;  ///< γ, everywhere
  std::vector<Source> sources = {};
  std::vector<Antenna> antennas = {};
  std::vector<Vec2> probes = {};
  std::vector<Line> lines = {};
  std::vector<Vec2> ldos = {};   ///< where the local density of states is taken
  std::vector<Index> maps = {};  ///< the frequencies, by index, at which the field is stored
  MapGrid grid = {};
  std::optional<int> ranks_per_frequency = {};

  /// The device is driven by all the sources together, if there are any, and then by a unit current
  /// in each antenna alone. Each of these is an excitation.
  Index excitations() const { return (sources.empty() ? 0 : 1) + std::ssize(antennas); }
};

}  // namespace gyrowave::steady
