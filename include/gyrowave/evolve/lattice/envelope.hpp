// The paper's initial wave packet.
#pragma once

#include "gyrowave/evolve/lattice/domain.hpp"
#include "gyrowave/strip/modes/modes.hpp"

namespace gyrowave::evolve {

/// Collective: sets the state to the envelope of the settings, with da/dt = iωa so that all of it
/// travels one way. Returns the strip's mode that carries it.
strip::Mode launch_envelope(const Domain& domain, const Settings& settings,
                            const Envelope& envelope, std::span<Complex> state);

}  // namespace gyrowave::evolve
