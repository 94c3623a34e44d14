// The stages' results as the entries of summary.json.
#pragma once

#include "gyrowave/app/case.hpp"
#include "gyrowave/evolve/evolve.hpp"

namespace gyrowave::app {

/// Each gives an object with the stage's top-level keys.
Json summarise(const bands::Bands& bands);
Json summarise(const model::Model& model);
Json summarise(const strip::Strip& strip, const strip::Settings& settings);
Json summarise(const evolve::Evolution& evolution, const evolve::Settings& settings);

}  // namespace gyrowave::app
