// The bulk bands as a strip sees them at one kx.
#pragma once

#include "gyrowave/model/bulk.hpp"

namespace gyrowave::strip {

/// The range of each band's frequency over the wave numbers across the strip. With `polish` the
/// ends are exact, and otherwise they come from samples. The strip runs along a₁ of `cell`.
std::vector<Interval> projected_bands(const zone::BlochSolver& bulk, const Lattice& cell, double kx,
                                      bool polish);

/// About how many bulk modes each row of a strip adds to the window.
double bulk_modes_per_row(const model::LatticeModel& model, double kx, Interval window);

}  // namespace gyrowave::strip
