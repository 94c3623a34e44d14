// Which evolutions can be expanded in modes, and in which window. Nothing here is collective.
#pragma once

#include "gyrowave/evolve/settings.hpp"

namespace gyrowave::evolve {

/// Whether the start is projected onto the modes of a window.
inline bool needs_modes(const Settings& settings) {
  return settings.integrator == Integrator::kModes || settings.window;
}

/// Throws InputError for settings that do not go with a window or with Integrator::kModes, such as
/// sources and absorbers. It needs no model.
void check_modal_settings(const Settings& settings);

/// The settings' window, or else the model's gap that holds the envelope's frequency. Throws
/// InputError if there is neither, or if the model is not Hermitian.
Interval modal_window(const model::LatticeModel& model, const Settings& settings);

}  // namespace gyrowave::evolve
