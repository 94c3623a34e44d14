// The projected bulk bands: the frequencies that the bulk has at one kx, over all wave numbers
// across the strip.
#pragma once

#include "gyrowave/model/bulk.hpp"

namespace gyrowave::strip {

/// The range of frequencies that each band covers. The ends come from samples; with `polish` they
/// are then refined by a search. The strip runs along a₁ of `cell`.
std::vector<Interval> projected_bands(const zone::BlochSolver& bulk, const Lattice& cell, double kx,
                                      bool polish);
/// The same from the frequencies as a function of the phase from row to row, in turns.
std::vector<Interval> projected_bands(const std::function<RealVector(double)>& frequencies,
                                      bool polish);
/// The same from half as many samples, with a parabola through those round each end. It suits a
/// figure of bands that are costly to solve.
std::vector<Interval> outlined_bands(const std::function<RealVector(double)>& frequencies);

/// About how many bulk modes each row of a strip adds to the window.
double bulk_modes_per_row(const model::LatticeModel& model, double kx, Interval window);

}  // namespace gyrowave::strip
