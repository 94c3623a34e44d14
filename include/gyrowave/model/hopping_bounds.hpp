// How quickly N(k) can vary with k, and how accurately its eigenvalues are known.
#pragma once

#include "gyrowave/model/lattice_model.hpp"
#include "gyrowave/zone/bloch_solver.hpp"

namespace gyrowave::model {

/// The length of a hopping is the distance between the centres of its orbitals, in cells. That
/// governs both the bands and the overlaps of the states, whichever cell an orbital is counted in.
/// A model of energies, or one with a `rounding`, is taken to be exact.
zone::HoppingBounds bound_hoppings(const LatticeModel& model);

}  // namespace gyrowave::model
