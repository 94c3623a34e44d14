// The settings that a stage's result depends on.
#pragma once

#include "gyrowave/app/case/case.hpp"

namespace gyrowave::app {

/// The PETSc options, with their values, whose names start with one of the prefixes.
Json options_for(const std::vector<std::string>& options, const std::vector<std::string>& prefixes);

/// Collects the named tables of the case, the plane waves' resolution and tolerance, and the PETSc
/// options. An imported model is identified by a hash of its files' contents, not by their path.
Json stage_settings(const Case& input, const std::vector<std::string>& tables, const Json& petsc);

/// The names of the stages that the case runs.
std::vector<std::string> stages_of(const Case& input);

/// The settings of the stage with this name. `petsc_options` are all those of the run.
Json settings_of_stage(const Case& input, const std::string& stage,
                       const std::vector<std::string>& petsc_options);

/// The hash of the settings that appears in the names of a stage's journal files. Evolutions that
/// differ only in their final time and their snapshots pass through the same states. They get the
/// same hash, so one can resume from the other's checkpoints.
std::string run_name(const std::string& stage, Json settings);

/// Whether the model stage must compute the Berry flux, and so the Chern numbers. It need not for
/// an imported model with bands.mesh = 0, unless a strip's census uses them.
bool model_needs_flux(const Case& input);

/// Whether a full-wave strip counts its chiral modes. That needs the Chern numbers of [bands], and
/// one crystal between metal walls.
bool has_full_wave_census(const Case& input);

}  // namespace gyrowave::app
