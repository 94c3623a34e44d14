// Warnings about a run that asks more of a model than it can give.
#pragma once

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/evolve/settings.hpp"
#include "gyrowave/model/storage.hpp"
#include "gyrowave/strip/settings.hpp"

namespace gyrowave::app {

/// Warns of frequencies outside the trusted range, and of growth that would swamp the run.
void advise(const model::StoredModel& stored, const evolve::Settings& settings, Reporter& reporter);

/// Warns of a window that lies wholly outside the trusted range.
void advise(const model::StoredModel& stored, const strip::Settings& settings, Reporter& reporter);

}  // namespace gyrowave::app
