// The choice of trial orbitals for a set of bands.
#pragma once

#include <array>
#include <optional>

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

  /// Trials whose span comes any closer to missing a band give no smooth functions.
  bool spans_bands() const { return weakest_overlap > 0.1; }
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

/// The trials that a selection is made from.
enum class Pool {
  kGeometric,     ///< on the rods, voids and bonds, in sets with every symmetry of the crystal
  kFromBands,     ///< those of sites_from_bands, likewise
  kRotationOnly,  ///< on the rods, voids and bonds, in sets that may lack all but the rotation
};

/// In the order in which they are tried.
inline constexpr std::array kPools{Pool::kGeometric, Pool::kFromBands, Pool::kRotationOnly};

/// Collective: as select_trials, from this pool and for each number of trials from 0 to `orbitals`.
std::vector<std::vector<Selection>> select_trials_of_each_size(const parallel::Communicator& comm,
                                                               const crystal::Crystal& crystal,
                                                               const bands::ReducedBasis& solver,
                                                               BandRange wanted, Index orbitals,
                                                               Pool pool);

/// Collective: the best selection that spans the bands, from the first pool that has one; or else
/// the best of all. Empty if no pool has a set of this size.
std::optional<Selection> best_trials(const parallel::Communicator& comm,
                                     const crystal::Crystal& crystal,
                                     const bands::ReducedBasis& solver, BandRange wanted,
                                     Index orbitals);

}  // namespace gyrowave::wannier
