// A gap of a lattice model, with the number of edge modes that its topology demands.
#pragma once

#include "gyrowave/core/types.hpp"

namespace gyrowave::model {

struct TopologicalGap {
  Index above = 0;  ///< the number of bands below it
  Interval range;
  int chern = 0;  ///< the sum of their Chern numbers
};

}  // namespace gyrowave::model
