// Fits the hoppings with several regularisation weights, and chooses the best result.
#pragma once

#include "gyrowave/model/reference.hpp"
#include "gyrowave/model/refit.hpp"
#include "gyrowave/wannier/orbitals.hpp"

namespace gyrowave::model {

/// The target for a fit of the lowest `kept` bands: the crystal's frequencies, and the modes of the
/// orbitals' untruncated N(k). The orbitals and the reference must share their mesh through Γ.
FitTarget make_target(const wannier::Orbitals& orbitals, const wannier::OrbitalSymmetry& symmetry,
                      const Reference& reference, Index kept);

struct Fit {
  Hoppings hoppings;
  double error = 0;             ///< the largest Reference::band_errors of the matched bands
  bool keeps_topology = false;  ///< whether those bands have the crystal's gaps and Chern numbers
};

/// Collective: the best fit that is proved positive semidefinite; empty if none is. Fits that keep
/// the topology are preferred, and among those the one with the least error in bands and fields.
/// `shape` gives the lattice and the centres, and its hoppings are a hopping_pattern.
std::optional<Fit> best_fit(const parallel::Communicator& comm, const LatticeModel& shape,
                            const wannier::OrbitalSymmetry& symmetry, const FitTarget& target,
                            const Reference& reference);

}  // namespace gyrowave::model
