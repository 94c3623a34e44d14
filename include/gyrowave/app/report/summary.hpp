// The stages' results as the entries of summary.json.
#pragma once

#include "gyrowave/app/case/case.hpp"
#include "gyrowave/evolve/stage.hpp"
#include "gyrowave/wall/calibration.hpp"

namespace gyrowave::app {

/// The gaps and Chern numbers.
Json topology(const zone::Survey& survey);

/// Gives `crystal_range` to gaps from a file that lacks it. `model` is that stage's summary.
void compare_with_crystal(std::vector<model::TopologicalGap>& gaps, const Json& model);

/// Each gives an object with the stage's top-level keys.
Json summarise(const bands::Bands& bands);
Json summarise(const model::Model& model);
Json summarise(const wall::Calibration& calibration);
Json summarise(const strip::Strip& strip, const strip::Settings& settings);
Json summarise(const evolve::Evolution& evolution, const evolve::Settings& settings);

/// Puts each frequency in GHz, and each time in ns, beside it.
void add_laboratory_units(Json& summary, double lattice_constant_mm);

}  // namespace gyrowave::app
