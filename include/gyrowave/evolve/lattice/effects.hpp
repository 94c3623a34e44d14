// Checks that each defect, source, monitor and absorber of an evolution has some effect. One that
// has none is usually a typing error, and the run would wrongly suggest that the wave is immune to
// it. Nothing here is collective.
#pragma once

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/evolve/lattice/layout.hpp"

namespace gyrowave::evolve {

/// Throws InputError for an item that has no effect with these orbitals and bonds, and warns of one
/// that has little. It does not use the values of the hoppings.
void check_effects(const Layout& layout, const Settings& settings, Reporter& reporter);

/// Whether some orbital within the walls is centred in the defect.
bool holds_an_orbital(const Layout& layout, const Defect& defect);

/// Whether, in some row, defects remove more than half of an orbital's weight in the envelope. This
/// is a quick test that needs no mode.
bool defects_cover_envelope(const Layout& layout, const Settings& settings);
/// Throws InputError if the envelope lies almost wholly in defects, and warns if most of it does.
/// It solves the strip for the envelope's mode only if defects_cover_envelope is true.
void check_envelope(const Layout& layout, const Settings& settings, Reporter& reporter);

}  // namespace gyrowave::evolve
