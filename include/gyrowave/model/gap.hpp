// A gap of a lattice model, with the number of edge modes that its topology demands.
#pragma once

#include <optional>

#include "gyrowave/core/types.hpp"

namespace gyrowave::model {

struct TopologicalGap {
  Index above = 0;  ///< the number of bands below it
  Interval range;
  int chern = 0;  ///< the sum of their Chern numbers
  /// False if the Berry flux was not computed, or could not be resolved; `chern` is then 0.
  bool chern_known = true;
  /// The part of `range` in which the crystal has this gap too; it has no width if there is none.
  /// It is empty for a model that has not been compared with a crystal.
  std::optional<Interval> crystal_range = {};

  /// Whether the crystal shares most of the gap, and so its middle, where the census counts modes.
  std::optional<bool> in_crystal() const {
    if (!crystal_range) return std::nullopt;
    return 2 * crystal_range->width() > range.width();
  }
};

}  // namespace gyrowave::model
