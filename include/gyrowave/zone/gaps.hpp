// Gaps between bands, and bands that touch.
#pragma once

#include <optional>

#include "gyrowave/zone/bloch_solver.hpp"

namespace gyrowave::zone {

/// Frequencies that no band has anywhere in the zone.
struct Gap {
  Index above = 0;  ///< the number of bands below it
  Interval range;
};

/// Consecutive bands that touch each other and no others.
struct BandGroup {
  Index first = 0;  ///< counted from 0
  Index count = 1;
  bool closed = true;        ///< false if it touches a band above those that were solved
  std::optional<int> chern;  ///< set by the flux, for closed groups
};

struct Separation {
  std::vector<Gap> gaps;
  std::vector<BandGroup> groups;
};

/// Bands touch where they come closer than this share of their frequency, or than the solver's
/// accuracy.
inline constexpr double kTouching = 1e-4;

/// Collective: the gaps above, and the groups among, the lowest `count` bands. `frequencies` has
/// a column a mesh point.
Separation separate_bands(const parallel::Communicator& comm, const BlochSolver& solver,
                          const Mesh& mesh, const Matrix& frequencies, Index count);

}  // namespace gyrowave::zone
