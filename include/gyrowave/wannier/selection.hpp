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

/// A set of trial orbitals, and how well it spans some bands.
struct Selection {
  /// Trials that overlap some state of the bands less than this give no smooth gauge. It is a safe
  /// distance from zero, where the projection is singular.
  static constexpr double kLeastOverlap = 0.1;

  std::vector<Trial> trials;
  double score = 0;  ///< for ranking selections: the higher, the better
  /// The cosine of the largest principal angle between the bands and the span of the trials, at the
  /// worst k. It is zero if symmetry or topology makes some state orthogonal to all the trials.
  double weakest_overlap = 0;

  bool spans_bands() const { return weakest_overlap > kLeastOverlap; }
};

/// Collective: how well these trials span the `wanted` bands.
Selection rate_trials(const parallel::Communicator& comm, const bands::CrystalSolver& solver,
                      BandRange wanted, const std::vector<Trial>& trials);

/// Collective: sets of `orbitals` trials, each made of whole shells from candidate_shells, best
/// first. They are ranked by how well they span the `wanted` bands, and then the bands just above.
std::vector<Selection> select_trials(const parallel::Communicator& comm,
                                     const crystal::Crystal& crystal,
                                     const bands::CrystalSolver& solver, BandRange wanted,
                                     Index orbitals);

/// The candidates from which trial orbitals are selected.
enum class Pool {
  kGeometric,     ///< on the rods, voids and bonds, in shells with every symmetry of the crystal
  kFromBands,     ///< on the sites of sites_from_bands, also with every symmetry
  kRotationOnly,  ///< on the rods, voids and bonds, in shells that need only keep the rotation
};

/// In the order in which they are tried.
inline constexpr std::array kPools{Pool::kGeometric, Pool::kFromBands, Pool::kRotationOnly};

/// Collective: as select_trials, but from this pool. Item n of the result holds the selections of n
/// trials, for n from 0 to `orbitals`.
std::vector<std::vector<Selection>> select_trials_of_each_size(const parallel::Communicator& comm,
                                                               const crystal::Crystal& crystal,
                                                               const bands::CrystalSolver& solver,
                                                               BandRange wanted, Index orbitals,
                                                               Pool pool);

/// Collective: the best selection of the first pool in which that selection spans the bands. If
/// none does, it is the one with the highest score. Empty if no pool has a set of this size.
std::optional<Selection> best_trials(const parallel::Communicator& comm,
                                     const crystal::Crystal& crystal,
                                     const bands::CrystalSolver& solver, BandRange wanted,
                                     Index orbitals);

}  // namespace gyrowave::wannier
