// Whether each defect, source, monitor and absorber of an evolution does anything. One that does
// not is usually a typing error, and the run would seem to show that it has no effect on the wave.
// Nothing here is collective.
#pragma once

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/evolve/lattice/layout.hpp"

namespace gyrowave::evolve {

/// Throws InputError for what does nothing with these orbitals and bonds, and warns of what does
/// little. It does not use the values of the hoppings.
void check_effects(const Layout& layout, const Settings& settings, Reporter& reporter);

/// Whether some orbital within the walls is centred in the defect.
bool holds_an_orbital(const Layout& layout, const Defect& defect);

/// Whether defects take most of the envelope's columns in some row.
bool defects_cover_envelope(const Layout& layout, const Settings& settings);
/// Throws InputError if the envelope lies in defects, and warns if most of it does. Where they
/// cover its columns, this solves the strip for its mode.
void check_envelope(const Layout& layout, const Settings& settings, Reporter& reporter);

}  // namespace gyrowave::evolve
