// Where a mode of a lattice lies, and how far it extends.
#pragma once

#include "gyrowave/evolve/lattice/domain.hpp"
#include "gyrowave/modes/resonances.hpp"

namespace gyrowave::modes {

class Localisation {
 public:
  /// It keeps a reference to the domain.
  Localisation(const evolve::Domain& domain, const evolve::Settings& settings);

  /// Collective. `weights` are |a|² on this rank's tile, and add up to 1 over the domain. With
  /// periodic ends, distances along a₁ are taken the short way round.
  Resonance of(double frequency, const RealVector& weights) const;

 private:
  /// Collective: each site's Cartesian position. With periodic ends it is that of the image nearest
  /// to the circular mean of the weight.
  Eigen::Matrix2Xd positions(const RealVector& weights) const;

  const evolve::Domain& domain_;
  Eigen::Matrix2Xd fractions_;  // each site's position, in cells along a₁ and a₂
  RealVector near_edge_;        // 1 near a wall, a defect or a missing rod, and 0 elsewhere
};

}  // namespace gyrowave::modes
