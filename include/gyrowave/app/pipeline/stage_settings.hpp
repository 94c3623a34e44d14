// The settings that a stage's result depends on.
#pragma once

#include "gyrowave/app/case/case.hpp"

namespace gyrowave::app {

/// The PETSc options, with their values, whose names start with one of the prefixes.
Json options_for(const std::vector<std::string>& options, const std::vector<std::string>& prefixes);

/// These tables of the case, the plane waves' resolution, and the PETSc options. An imported model
/// counts by its files' contents, and not by where they lie.
Json stage_settings(const Case& input, const std::vector<std::string>& tables, const Json& petsc);

/// The names of the case's stages.
std::vector<std::string> stages_of(const Case& input);

/// The settings of the stage with this name. `petsc_options` are all those of the run.
Json settings_of_stage(const Case& input, const std::string& stage,
                       const std::vector<std::string>& petsc_options);

/// The name that the files of a stage's journal carry. Evolutions that differ only in their end and
/// their snapshots pass through the same states, so they have the same name and share checkpoints.
std::string run_name(const std::string& stage, Json settings);

/// False for an imported model with bands.mesh = 0, unless a census needs its Chern numbers.
bool model_needs_flux(const Case& input);

}  // namespace gyrowave::app
