// A survey together with the states and the flux that it was made from, for further analysis.
#pragma once

#include "gyrowave/zone/survey.hpp"

namespace gyrowave::zone {

struct DetailedSurvey {
  Survey survey;
  MeshStates states;  ///< on a subdivision of the survey's mesh
  BerryFlux flux;     ///< of the survey's groups
};

/// Collective: survey_zone, keeping its intermediate results.
DetailedSurvey survey_in_detail(const parallel::Communicator& comm, const BlochSolver& solver,
                                Index mesh_size, Index count, Reporter& reporter, Wilson wilson);

}  // namespace gyrowave::zone
