// A closed path through the points of high symmetry.
#pragma once

#include <string>

#include "gyrowave/core/lattice.hpp"

namespace gyrowave::zone {

/// The horizontal axis of a band diagram.
struct Path {
  std::vector<Vec2> k;           ///< in fractions of the reciprocal vectors
  std::vector<double> distance;  ///< along the path, in 1/a
  std::vector<double> ticks;     ///< the distances of the named points
  std::string labels;            ///< their names, separated by spaces
};

/// Γ X M Γ on a square lattice, Γ M K Γ on a triangular one, and half the zone's boundary on
/// any other, with about `points` points.
Path symmetry_path(const Lattice& lattice, Index points);

}  // namespace gyrowave::zone
