// Warnings about a strip or an evolution whose settings lie beyond what the model describes well.
#pragma once

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/evolve/settings.hpp"
#include "gyrowave/model/storage.hpp"
#include "gyrowave/strip/settings.hpp"

namespace gyrowave::app {

/// Warns of a source or envelope whose frequency is outside the model's trusted range, and of
/// growing modes that could swamp the result before the run ends.
void advise(const model::StoredModel& stored, const evolve::Settings& settings, Reporter& reporter);

/// Warns of a window that lies wholly outside the trusted range.
void advise(const model::StoredModel& stored, const strip::Settings& settings, Reporter& reporter);

/// Warns of a window of [modes] that lies wholly outside the trusted range.
void advise_on_modes(const model::StoredModel& stored, Interval window, Reporter& reporter);

}  // namespace gyrowave::app
