// The choice among refits of one pattern of hoppings.
#pragma once

#include "gyrowave/model/reference.hpp"
#include "gyrowave/model/refit.hpp"
#include "gyrowave/wannier/orbitals.hpp"

namespace gyrowave::model {

FitTarget make_target(const wannier::Orbitals& orbitals, const wannier::OrbitalSymmetry& symmetry,
                      const Reference& reference, Index kept);

struct Fit {
  Hoppings hoppings;
  double error = 0;  ///< the largest of the kept bands' errors
  bool keeps_topology = false;
};

/// Collective: fits with several pulls, and returns the best one that is proved semidefinite, if
/// any is. Those that keep the gaps and Chern numbers of the kept bands come first. `shape` has the
/// centres, and the pattern as its hoppings.
std::optional<Fit> best_fit(const parallel::Communicator& comm, const LatticeModel& shape,
                            const wannier::OrbitalSymmetry& symmetry, const FitTarget& target,
                            const Reference& reference);

}  // namespace gyrowave::model
