// The two methods of building a model; `build` calls one of them. Both are collective.
#pragma once

#include "gyrowave/model/model.hpp"

namespace gyrowave::model {

/// The paper's 𝕃 + 𝕄, on Wannier functions of the reference medium.
Model build_perturbative(const parallel::Communicator& comm, bands::SolverCache& solvers,
                         const Settings& settings, Reporter& reporter);

/// A model without growing modes. It has disentangled Wannier functions of the magnetized crystal,
/// and hoppings that are truncated and then fitted to the crystal's bands.
Model build_stable(const parallel::Communicator& comm, bands::SolverCache& solvers,
                   const Settings& settings, Reporter& reporter);

}  // namespace gyrowave::model
