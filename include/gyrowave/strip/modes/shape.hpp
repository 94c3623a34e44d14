// Where in the strip a mode lies.
#pragma once

#include "gyrowave/strip/modes/section.hpp"

namespace gyrowave::strip {

enum class Side { kBottom = -1, kBulk = 0, kTop = 1 };

struct Shape {
  /// The wall that has three quarters of Σ|a|² within a third of the strip and 2000 rows, if any.
  Side side = Side::kBulk;
  double position = 0;  ///< the mean height, from −1 (bottom) to 1 (top)
  /// The distance, in a, over which the amplitude of its tail falls by e. It is infinite for a
  /// mode that does not fall off within the strip.
  double decay_length = 0;
  Range rows;  ///< outside them the amplitude is negligible
};

// These are collective, and take this rank's part of a vector of unit norm.

/// Rows are negligible below `cutoff` times the largest; with 0, none is.
Shape shape_of(const Section& section, const Partition& partition, const Vector& vector,
               double cutoff);

/// The shares of Σ|a|² near the bottom wall, the top wall, and a domain wall.
Eigen::Vector3d wall_shares(const Section& section, const Partition& partition,
                            const Vector& vector);
/// A mode with this share near a wall belongs to it.
inline constexpr double kWallShare = 0.75;

/// Not collective: the height of each of this rank's unknowns, from −1 to 1.
RealVector heights(const Section& section, const Partition& partition);

/// Where modes of different walls are degenerate, a solver returns mixtures. This replaces them by
/// the eigenvectors of the height within their span, which lie on one wall each.
void separate_walls(const Section& section, const Partition& partition, GeneralEigen& pairs);

/// A random projection on kSketchSize numbers, which keeps overlaps within about a tenth.
Vector sketch_of(const Section& section, const Partition& partition, const Vector& vector);
inline constexpr Index kSketchSize = 128;

}  // namespace gyrowave::strip
