// The settings that a stage's result depends on.
#pragma once

#include "gyrowave/app/case.hpp"

namespace gyrowave::app {

/// The PETSc options, with their values, whose names start with one of the prefixes.
Json options_for(const std::vector<std::string>& options, const std::vector<std::string>& prefixes);

/// These tables of the case, the plane waves' resolution, and the PETSc options. An imported model
/// counts by its files' contents, and not by where they lie.
Json stage_settings(const Case& input, const std::vector<std::string>& tables, const Json& petsc);

}  // namespace gyrowave::app
