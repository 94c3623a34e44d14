#include "gyrowave/bands/solver_cache.hpp"

#include "gyrowave/bands/tiles/convergence.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::bands {

const CrystalSolver& SolverCache::solver(crystal::Medium medium, Index bands, Index accurate) {
  if (!uses_tiles()) return get(medium, bands, accurate).solver;
  const std::tuple key{medium, bands, accurate};
  if (!on_tiles_.contains(key))
    on_tiles_.emplace(key,
                      converged_tile_solver(comm_, crystal_, medium, bands, accurate, demand_));
  return *on_tiles_.at(key);
}

const SolverCache::Entry& SolverCache::get(crystal::Medium medium, Index bands, Index accurate) {
  const std::tuple key{medium, bands, accurate};
  if (!entries_.contains(key)) {
    if (crystal_.is_dispersive()) throw Error("plane waves cannot solve a dispersive crystal");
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
    surveys_[key] = zone::survey_zone(comm_, solver(medium, count + 1, count), mesh_size, count,
                                      reporter_, zone::Wilson::kLoops);
  }
  return surveys_.at(key);
}

}  // namespace gyrowave::bands
