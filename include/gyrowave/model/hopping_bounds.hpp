// How quickly N(k) can vary with k, and how accurately its eigenvalues are known.
#pragma once

#include "gyrowave/model/lattice_model.hpp"
#include "gyrowave/zone/bloch_solver.hpp"

namespace gyrowave::model {

/// The bounds use the length of each hopping: the distance between the centres of its two orbitals,
/// in cells. Unlike R, that does not depend on which cell an orbital is assigned to, and it governs
/// how fast both the bands and the overlaps of the states vary.
///
/// An imported model (one of energies, or with a `rounding`) is taken to be exact. It gets a
/// `touching` distance, so that its bands count as touching only within rounding.
zone::HoppingBounds bound_hoppings(const LatticeModel& model);

}  // namespace gyrowave::model
