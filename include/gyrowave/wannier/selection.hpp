// The choice of trial orbitals for a set of bands.
#pragma once

#include "gyrowave/wannier/trial.hpp"

namespace gyrowave::wannier {

/// The bands first, …, first + count − 1, counted from 0.
struct BandRange {
  Index first = 0;
  Index count = 0;
};

struct Selection {
  std::vector<Trial> trials;
  double score = 0;
  /// The least cosine, over the zone, of an angle between the bands and the span of the trials.
  /// It vanishes where symmetry or topology keeps the trials from carrying the bands.
  double weakest_overlap = 0;
};

/// Collective: how well these trials span the `wanted` bands.
Selection rate_trials(const parallel::Communicator& comm, const bands::ReducedBasis& solver,
                      BandRange wanted, const std::vector<Trial>& trials);

/// Collective: unions of candidate shells with `orbitals` trials in all, best first. They are
/// ranked by how well they span the `wanted` bands, and then the bands just above those.
std::vector<Selection> select_trials(const parallel::Communicator& comm,
                                     const crystal::Crystal& crystal,
                                     const bands::ReducedBasis& solver, BandRange wanted,
                                     Index orbitals);

}  // namespace gyrowave::wannier
