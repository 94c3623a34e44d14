// The points of high symmetry in the Brillouin zone.
#pragma once

#include <string>

#include "gyrowave/core/lattice.hpp"

namespace gyrowave::zone {

struct NamedPoint {
  std::string name;
  Vec2 k;  ///< in fractions of the reciprocal vectors
};

/// Whether the zone is a square or a regular hexagon.
bool has_regular_zone(const Lattice& lattice);

/// Whether the lattice is triangular, so that the corners of its zone are the valleys K and K′.
bool has_valleys(const Lattice& lattice);

/// Every k that some rotation of the lattice leaves unchanged, up to a reciprocal vector. Γ comes
/// first. Those that symmetry_path visits have the same names there.
std::vector<NamedPoint> symmetry_points(const Lattice& lattice);

}  // namespace gyrowave::zone
