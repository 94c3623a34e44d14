// Valley Chern numbers: the Berry flux through the half of the zone round K, or K′, over 2π.
#pragma once

#include <array>

#include "gyrowave/zone/flux.hpp"

namespace gyrowave::zone {

/// Collective: the valley Chern numbers at K and K′ of a set of bands that touches no others.
/// `cells` hold the refined flux of that set alone, and the lattice must be triangular. The two
/// numbers add up to the set's Chern number, but neither is quantised.
///
/// The points that are nearer to K than to K′ form a triangle with Γ at each corner. By Stokes'
/// theorem, the flux through it is the Berry phase round it, plus a multiple of 2π that the cells
/// determine. So the result does not depend on how the triangle's sides cut the plaquettes.
std::array<double, 2> valley_chern(const parallel::Communicator& comm, const BlochSolver& solver,
                                   const BandGroup& set, const std::vector<FluxCell>& cells);

}  // namespace gyrowave::zone
