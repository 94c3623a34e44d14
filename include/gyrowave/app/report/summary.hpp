// The stages' results as the entries of summary.json.
#pragma once

#include "gyrowave/app/case/case.hpp"
#include "gyrowave/evolve/stage.hpp"
#include "gyrowave/wall/calibration.hpp"

namespace gyrowave::app {

/// The entries for the gaps and Chern numbers, which the bands, sweep and model stages share.
Json topology(const zone::Survey& survey);

/// Fills in each gap's `crystal_range` where it is missing, as it is in a model.h5 from an earlier
/// release. `model` is the summary of the model stage, which lists the crystal's gaps.
void compare_with_crystal(std::vector<model::TopologicalGap>& gaps, const Json& model);

/// Each returns the stage's top-level entries of summary.json; see docs/output.md.
Json summarise(const bands::Bands& bands);
Json summarise(const model::Model& model);
Json summarise(const wall::Calibration& calibration);
Json summarise(const strip::Strip& strip, const strip::Settings& settings);
Json summarise(const evolve::Evolution& evolution, const evolve::Settings& settings);

/// Beside each frequency, adds its value in GHz, and beside each time its value in ns.
void add_laboratory_units(Json& summary, double lattice_constant_mm);

}  // namespace gyrowave::app
