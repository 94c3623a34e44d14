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
  /// The part of `range` in which the crystal has this gap too, of zero width if there is no such
  /// part. It has no value if the model has not been compared with a crystal.
  std::optional<Interval> crystal_range = {};

  /// Whether the crystal shares more than half of the gap. It then shares the middle, which is
  /// where a strip's edge modes are counted.
  std::optional<bool> in_crystal() const {
    if (!crystal_range) return std::nullopt;
    return 2 * crystal_range->width() > range.width();
  }
};

}  // namespace gyrowave::model
