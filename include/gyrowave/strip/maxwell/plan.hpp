// What a full-wave strip is made of.
#pragma once

#include "gyrowave/strip/settings.hpp"
#include "gyrowave/tiles/periodic/stack.hpp"

namespace gyrowave::strip {

/// A strip's layers and sides, apart from any discretisation.
struct Plan {
  /// One crystal in the rows −half_width..half_width, unless the settings have layers.
  static Plan of(const crystal::Crystal& crystal, const Settings& settings);

  Lattice lattice;  ///< in which positions are given; its a₁ is that of every layer
  std::vector<Layer> layers;
  double metal = 0;  ///< the distance from the outermost rods to the walls
  std::array<bool, 2> open{};

  /// The rows of the layers, numbered so that row 0 is in the middle.
  Range rows() const;
  /// The same strip with at most so many rows in each layer, or with this half width of its first.
  Plan narrowed(Index most_rows) const;
  Plan widened(Index half_width) const;

  /// Beyond an open side lie this many rows of empty space, and then metal.
  static constexpr Index kEmptyRows = 100;
  /// With an open side, the highest frequency at which a mode dies away within those rows. It is
  /// just below the light line. Without one it is infinite.
  double highest_bound_frequency(double kx) const;

  bool has_loss() const;
  bool is_dispersive() const;
  /// Whether the tiles hold every band from the lowest up. If not, they serve only a window.
  bool has_lowest_band() const;
  /// Those of crystal::singular_frequencies, for all the layers.
  std::vector<Interval> singular_frequencies() const;
  /// The window with this margin on either side, but clear of those, and with dispersion clear of
  /// 0.
  Interval widened_window(Interval window, double margin) const;

  /// The layers with x along a₁, and y towards a₂. Those of the empty space come with them.
  tiles::Stack stack() const;
};

}  // namespace gyrowave::strip
