// The census: a count of the chiral edge modes that cross a gap, as in the paper's Table I.
#pragma once

#include "gyrowave/model/gap.hpp"
#include "gyrowave/strip/lattice/geometry.hpp"
#include "gyrowave/strip/modes/modes.hpp"

namespace gyrowave::strip {

/// How many branches on one wall cross the middle of a gap, by their direction as seen from +z.
struct Crossings {
  int clockwise = 0;
  int anticlockwise = 0;

  int net() const { return clockwise - anticlockwise; }
};

/// The counts of one gap, on both walls.
struct Census {
  model::TopologicalGap gap;
  Crossings top;
  Crossings bottom;

  int sense = 1;  ///< −1 for electrons, whose modes go round the other way (docs/conventions.md)

  /// Whether the bulk-edge correspondence holds: each wall's net count is the gap's Chern number.
  bool agrees() const {
    return sense * top.net() == gap.chern && sense * bottom.net() == gap.chern;
  }
};

/// Collective: follows the edge branches through the gap, on a uniform strip that it builds for
/// this. The steps in kx are refined until no branch moves by more than a quarter of the gap in
/// one. If the count then differs from the Chern number, it is repeated up to twice, each time with
/// twice the width and twice the steps.
Census count_chiral_modes(const parallel::Communicator& comm, const model::LatticeModel& model,
                          model::Cut cut, const model::TopologicalGap& gap);
/// Collective: the same for any strip. `range` is how many columns and rows apart its unknowns are
/// strongly coupled.
Census count_chiral_modes(const parallel::Communicator& comm, const StripOfWidth& strip_of,
                          const model::TopologicalGap& gap, Cell range = {1, 1});

}  // namespace gyrowave::strip
