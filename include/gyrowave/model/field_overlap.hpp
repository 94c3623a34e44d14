// How well a model's orbitals rebuild the crystal's Bloch fields.
#pragma once

#include "gyrowave/bands/reduced_basis.hpp"
#include "gyrowave/model/lattice_model.hpp"
#include "gyrowave/wannier/functions.hpp"
#include "gyrowave/zone/gaps.hpp"

namespace gyrowave::model {

/// Collective: for each band, the least |⟨E_model|E⟩| of unit fields over k-points that lie on no
/// mesh. E_model is built from the sampled functions, as evolution builds it. Where bands touch,
/// E is the nearest field of their group. `weight` is the medium's on the samples of a cell.
std::vector<double> field_overlaps(const parallel::Communicator& comm, const LatticeModel& model,
                                   const wannier::Functions& functions,
                                   const bands::ReducedBasis& crystal, const RealVector& weight,
                                   const std::vector<zone::BandGroup>& groups);

/// The weight of the inner product at the fractions i/Functions::kSamples − ½ of the cell.
RealVector weight_in_cell(const crystal::Crystal& crystal, crystal::Medium medium);

}  // namespace gyrowave::model
