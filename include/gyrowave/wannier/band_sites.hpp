// Further sites for trial orbitals, for bands that Gaussians on the rods, voids and bonds miss.
#pragma once

#include "gyrowave/wannier/shells.hpp"

namespace gyrowave::wannier {

/// Returns three kinds of site:
/// - those of geometric_sites, each with one more angular momentum;
/// - narrower Gaussians on the rods, for fields with a radial node;
/// - the points that SCDM (selected columns of the density matrix; Damle, Lin and Ying) picks to
///   span the solver's bands. Each is moved onto a mirror line or a centre of rotation if one is
///   near, so that it has few images, and a symmetric set needs few orbitals.
std::vector<Site> sites_from_bands(const crystal::Crystal& crystal,
                                   const crystal::SpaceGroup& group,
                                   const bands::CrystalSolver& solver);

}  // namespace gyrowave::wannier
