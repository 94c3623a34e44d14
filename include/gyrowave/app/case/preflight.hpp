// The checks of a case that depend on its lattice model, such as whether a source lies on an
// orbital. A model takes time to build, so they are first tried on a guess at it.
#pragma once

#include "gyrowave/app/case/case.hpp"

namespace gyrowave::app {

/// Collective: throws InputError if the walls or the evolution do not suit this model, and warns of
/// sources, defects and the like that have little effect. The model must have been converted by
/// walled_model. With metal walls, call this both before and after the calibration sets the cut.
void check_with_model(const parallel::Communicator& comm, const Case& input,
                      const model::LatticeModel& model, Reporter& reporter);

/// The model in the unit cell that strips and evolution use, whose a₁ runs along the walls. It is
/// unchanged unless wall.edge is set.
model::LatticeModel walled_model(const Case& input, const model::LatticeModel& model);

/// A guess at the model, in that unit cell. It has orbitals only where the real model almost surely
/// has some, and hoppings of 1 between those that lie within the reach.
model::LatticeModel expected_model(const Case& input);

/// Whether the model must be built to know if the case is valid. That is so if the case fails a
/// check with the guessed model, or if the guess is unreliable. The guess alone never refuses a
/// case, since the real orbitals may lie elsewhere. If the result is false, the reporter gets the
/// warnings from the checks with the guess.
bool needs_model_to_judge(const Case& input, Reporter& reporter);

/// Throws InputError for settings that would have no effect whatever the model, such as a defect
/// outside the domain; see evolve::require_effects.
void require_effects(const Case& input);

/// A low estimate of the highest ω of a model with this many orbitals. It comes from a quick
/// calculation of the crystal's bands.
double least_top_omega(const Case& input, Index orbitals);
/// The best guess at the highest ω of the case's model.
double likely_top_omega(const Case& input);

}  // namespace gyrowave::app
