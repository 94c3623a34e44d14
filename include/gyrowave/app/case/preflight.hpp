// The checks of a case that need its lattice model, and what can be said before there is one.
#pragma once

#include "gyrowave/app/case/case.hpp"

namespace gyrowave::app {

/// Collective: throws InputError if the walls or the evolution do not suit this model, and warns of
/// what does little. The model is in the cell that the walls follow. With metal walls, call it both
/// before and after the calibration has set the cut.
void check_with_model(const parallel::Communicator& comm, const Case& input,
                      const model::LatticeModel& model, Reporter& reporter);

/// The model in the cell that the walls follow.
model::LatticeModel walled_model(const Case& input, const model::LatticeModel& model);

/// A stand-in for the model, in that cell. It has orbitals only where the real one is all but sure
/// to have some, and bonds of 1 between those within the reach.
model::LatticeModel expected_model(const Case& input);

/// Whether only the real model can tell if the case is valid. It cannot be refused on the stand-in
/// alone, since orbitals may move off their starting sites or start elsewhere. If there is no
/// doubt, the reporter gets the warnings about the stand-in.
bool needs_model_to_judge(const Case& input, Reporter& reporter);

/// Throws InputError for what does nothing with any model; see evolve::require_effects.
void require_effects(const Case& input);

/// A little less than the highest ω of a model with so many orbitals, from a few plane waves.
double least_top_omega(const crystal::Crystal& crystal, Index orbitals);
/// A guess at that ω itself.
double likely_top_omega(const Case& input);

}  // namespace gyrowave::app
