// The paper's Table I: chiral edge modes, counted on a strip.
#pragma once

#include "gyrowave/model/gap.hpp"
#include "gyrowave/strip/lattice/geometry.hpp"
#include "gyrowave/strip/modes/modes.hpp"

namespace gyrowave::strip {

/// The branches on one wall that cross the middle of a gap, as seen from +z.
struct Crossings {
  int clockwise = 0;
  int anticlockwise = 0;

  int net() const { return clockwise - anticlockwise; }
};

struct Census {
  model::TopologicalGap gap;
  Crossings top;
  Crossings bottom;

  int sense = 1;  ///< −1 for electrons, which go round the other way

  /// The bulk-edge correspondence.
  bool agrees() const {
    return sense * top.net() == gap.chern && sense * bottom.net() == gap.chern;
  }
};

/// Collective: follows the edge branches through the gap, on a strip of its own. The sweep is
/// refined until no branch moves a quarter of the gap in a step. If the count then differs from
/// the Chern number, it is repeated twice at most, each time twice as wide and as fine.
Census count_chiral_modes(const parallel::Communicator& comm, const model::LatticeModel& model,
                          model::Cut cut, const model::TopologicalGap& gap);

}  // namespace gyrowave::strip
