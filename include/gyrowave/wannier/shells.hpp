// The sites of a crystal that can carry trial orbitals, and the symmetric sets of trials on them.
#pragma once

#include "gyrowave/crystal/space_group.hpp"
#include "gyrowave/wannier/trial.hpp"

namespace gyrowave::wannier {

/// A centre for Gaussian trial orbitals of one width, with the angular momenta 0 to `highest_l`.
struct Site {
  Vec2 centre;
  int highest_l = 0;
  double width = 0;
};

/// The rods (with s, p and d orbitals), the voids between them (s and p), and the points halfway
/// between neighbouring rods (s).
std::vector<Site> geometric_sites(const crystal::Crystal& crystal);

/// Groups the trial orbitals on these sites, and on their images, into shells: the smallest sets
/// that the space group maps onto themselves. They come by ascending l, and then in the order of
/// the sites.
std::vector<Shell> shells_on(const crystal::Crystal& crystal, const crystal::SpaceGroup& group,
                             const std::vector<Site>& sites);

}  // namespace gyrowave::wannier
