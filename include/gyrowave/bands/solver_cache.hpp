// The reduced bases of one crystal, built when first asked for and shared between stages.
#pragma once

#include <tuple>

#include "gyrowave/bands/reduced_basis.hpp"
#include "gyrowave/bands/resolution.hpp"
#include "gyrowave/zone/survey.hpp"

namespace gyrowave::bands {

class SolverCache {
 public:
  struct Entry {
    Resolution resolution;
    ReducedBasis solver;
  };

  /// `cutoff` fixes the resolution; without it, each basis chooses its own.
  SolverCache(const parallel::Communicator& comm, crystal::Crystal crystal,
              std::optional<double> cutoff, Reporter& reporter)
      : comm_(comm), crystal_(std::move(crystal)), cutoff_(cutoff), reporter_(reporter) {}

  const crystal::Crystal& crystal() const { return crystal_; }

  /// Collective: a solver for the lowest `bands` bands, of which the lowest `accurate` set the
  /// resolution. It depends on these arguments alone, not on what was asked for before.
  const Entry& get(crystal::Medium medium, Index bands, Index accurate);

  /// Collective: the survey of the lowest `count` bands.
  const zone::Survey& survey(crystal::Medium medium, Index count, Index mesh_size);

 private:
  parallel::Communicator comm_;
  crystal::Crystal crystal_;
  std::optional<double> cutoff_;
  Reporter& reporter_;
  std::map<std::tuple<crystal::Medium, Index, Index>, Entry> entries_;
  std::map<std::tuple<crystal::Medium, Index, Index>, zone::Survey> surveys_;
};

}  // namespace gyrowave::bands
