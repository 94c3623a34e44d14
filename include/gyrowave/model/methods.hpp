// The two ways to a model, between which build chooses. Both are collective.
#pragma once

#include "gyrowave/model/model.hpp"

namespace gyrowave::model {

/// The paper's 𝕃 + 𝕄, on Wannier functions of the reference medium.
Model build_perturbative(const parallel::Communicator& comm, bands::SolverCache& solvers,
                         const Settings& settings, Reporter& reporter);

/// Refitted hoppings between disentangled Wannier functions of the crystal itself.
Model build_stable(const parallel::Communicator& comm, bands::SolverCache& solvers,
                   const Settings& settings, Reporter& reporter);

}  // namespace gyrowave::model
