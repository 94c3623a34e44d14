// The solvers of one crystal, built when first asked for and shared between stages.
#pragma once

#include <memory>
#include <tuple>

#include "gyrowave/bands/reduced_basis.hpp"
#include "gyrowave/bands/resolution.hpp"
#include "gyrowave/zone/survey.hpp"

namespace gyrowave::bands {

class SolverCache {
 public:
  /// A solver, with the cutoff that it uses.
  struct Entry {
    Resolution resolution;
    ReducedBasis solver;
  };

  /// Without a `cutoff`, each solver gets the one that meets `tolerance`, the relative error of the
  /// frequencies. The reporter must outlive the cache.
  SolverCache(const parallel::Communicator& comm, crystal::Crystal crystal,
              std::optional<double> cutoff, Reporter& reporter,
              std::optional<double> tolerance = {})
      : comm_(comm),
        crystal_(std::move(crystal)),
        demand_{cutoff, tolerance},
        reporter_(reporter) {}

  SolverCache(const parallel::Communicator& comm, crystal::Crystal crystal, Reporter& reporter,
              const Demand& demand)
      : comm_(comm), crystal_(std::move(crystal)), demand_(demand), reporter_(reporter) {}

  const Demand& demand() const { return demand_; }
  bool uses_tiles() const { return demand_.uses_tiles(crystal_); }
  Interval known_frequencies() const { return demand_.known_frequencies(crystal_); }
  const crystal::Crystal& crystal() const { return crystal_; }
  double tolerance() const { return demand_.tolerance_for(crystal_); }

  /// Collective: a solver for the lowest `bands` bands, which meets the tolerance in the lowest
  /// `accurate` of them. It depends on these arguments alone, not on earlier calls.
  const CrystalSolver& solver(crystal::Medium medium, Index bands, Index accurate);
  /// Collective: the same by plane waves, whatever the demand's method.
  const Entry& get(crystal::Medium medium, Index bands, Index accurate);

  /// Collective: the frequencies, gaps and Chern numbers of the lowest `count` bands.
  const zone::Survey& survey(crystal::Medium medium, Index count, Index mesh_size);

 private:
  parallel::Communicator comm_;
  crystal::Crystal crystal_;
  Demand demand_;
  Reporter& reporter_;
  std::map<std::tuple<crystal::Medium, Index, Index>, Entry> entries_;
  std::map<std::tuple<crystal::Medium, Index, Index>, std::shared_ptr<const CrystalSolver>>
      on_tiles_;
  std::map<std::tuple<crystal::Medium, Index, Index>, zone::Survey> surveys_;
};

}  // namespace gyrowave::bands
