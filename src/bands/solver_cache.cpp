#include "gyrowave/bands/solver_cache.hpp"

namespace gyrowave::bands {

const SolverCache::Entry& SolverCache::get(crystal::Medium medium, Index bands, Index accurate) {
  const std::tuple key{medium, bands, accurate};
  if (!entries_.contains(key)) {
    const Resolution resolution = choose_resolution(comm_, crystal_, medium, accurate, demand_);
    MaxwellOperator maxwell(crystal_, medium, resolution.cutoff);
    entries_.emplace(
        key, Entry{resolution, {comm_, std::move(maxwell), bands, reporter_, resolution.error}});
  }
  return entries_.at(key);
}

const zone::Survey& SolverCache::survey(crystal::Medium medium, Index count, Index mesh_size) {
  const std::tuple key{medium, count, mesh_size};
  if (!surveys_.contains(key)) {
    surveys_[key] = zone::survey_zone(comm_, get(medium, count + 1, count).solver, mesh_size, count,
                                      reporter_, zone::Wilson::kLoops);
  }
  return surveys_.at(key);
}

}  // namespace gyrowave::bands
