// Gaps between bands, and bands that touch.
#pragma once

#include <optional>

#include "gyrowave/zone/bloch_solver.hpp"

namespace gyrowave::zone {

/// Frequencies that no band has anywhere in the zone.
struct Gap {
  Index above = 0;  ///< it lies above this many bands
  Interval range;
};

/// Consecutive bands that touch each other and no others.
struct BandGroup {
  Index first = 0;  ///< counted from 0
  Index count = 1;
  bool closed = true;        ///< false if it touches a band above those that were solved
  std::optional<int> chern;  ///< set by the flux, for closed groups
};

/// How the bands are separated. Two groups that never touch may still overlap in frequency, and
/// then have no gap between them.
struct Separation {
  std::vector<Gap> gaps;
  std::vector<BandGroup> groups;
};

/// The bands of a crystal, and of its model, touch where they come closer than this share of their
/// frequency, or than the solver's accuracy. Those of an imported model touch only where they are
/// equal within rounding.
inline constexpr double kTouching = 1e-4;

/// Whether the frequencies `lower` and `upper` of neighbouring bands cannot be told apart.
/// `mean_frequency` is the mean modulus of the upper band's frequency over the zone.
bool are_touching(const BlochSolver& solver, Complex lower, Complex upper, double mean_frequency);

/// Collective: the gaps above the lowest `count` bands. `frequencies` has a column per mesh point.
std::vector<Gap> find_gaps(const parallel::Communicator& comm, const BlochSolver& solver,
                           const Mesh& mesh, const Matrix& frequencies, Index count);

/// The groups of the bands, given whether each touches the next.
std::vector<BandGroup> group_bands(const std::vector<bool>& touches_next);

/// Joins group g to the one above it. If g is the last group, it is marked as not closed instead.
void merge_with_next(std::vector<BandGroup>& groups, Index g);

/// The states, with orthonormal columns within each group. The eigenvectors of a non-Hermitian
/// model are not orthogonal.
BlochStates orthonormal_groups(const BlochSolver& solver, BlochStates states,
                               const std::vector<BandGroup>& groups);

/// Collective: the gaps above, and the groups among, the lowest `count` bands. `frequencies` has
/// a column per mesh point.
Separation separate_bands(const parallel::Communicator& comm, const BlochSolver& solver,
                          const Mesh& mesh, const Matrix& frequencies, Index count);

}  // namespace gyrowave::zone
