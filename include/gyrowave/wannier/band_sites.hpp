// Sites for trial orbitals that come from the bands themselves, where the geometry's do not do.
#pragma once

#include "gyrowave/wannier/shells.hpp"

namespace gyrowave::wannier {

/// The geometric sites with one more angular momentum each; narrower Gaussians on the rods, for
/// fields with a radial node; and the points whose columns of the density matrix best span the
/// solver's bands (the SCDM method of Damle, Lin and Ying). Each of those is moved onto a mirror
/// line or a centre of rotation if one is near, so that few orbitals make a symmetric set.
std::vector<Site> sites_from_bands(const crystal::Crystal& crystal,
                                   const crystal::SpaceGroup& group,
                                   const bands::ReducedBasis& solver);

}  // namespace gyrowave::wannier
