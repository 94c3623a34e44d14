// How well a model's orbitals rebuild the crystal's Bloch fields.
#pragma once

#include "gyrowave/bands/reduced_basis.hpp"
#include "gyrowave/model/lattice_model.hpp"
#include "gyrowave/wannier/functions.hpp"
#include "gyrowave/zone/gaps.hpp"

namespace gyrowave::model {

/// Collective: for each band, the overlap |⟨E_model|E⟩| of the normalised fields of the model and
/// the crystal, at the worst of a set of k-points that the fit has not seen. E_model is summed from
/// the sampled Wannier functions, as in an evolution. Where bands touch, E is the combination of
/// their fields that is nearest to E_model. `weight` comes from weight_in_cell.
std::vector<double> field_overlaps(const parallel::Communicator& comm, const LatticeModel& model,
                                   const wannier::Functions& functions,
                                   const bands::CrystalSolver& crystal, const RealVector& weight,
                                   const std::vector<zone::BandGroup>& groups);

/// The weight of the inner product (ε, or ε μ̃ in the reference medium), sampled at the fractions
/// i/Functions::kSamples − ½ of each lattice vector.
RealVector weight_in_cell(const crystal::Crystal& crystal, crystal::Medium medium);

}  // namespace gyrowave::model
