// Where in the strip a mode lies.
#pragma once

#include "gyrowave/strip/modes/section.hpp"

namespace gyrowave::strip {

enum class Side { kBottom = -1, kBulk = 0, kTop = 1 };

/// Where a mode lies across the strip.
struct Shape {
  /// A mode belongs to a wall if three quarters of Σ|a|² lie near that wall: within a third of the
  /// strip, and within 2000 rows.
  Side side = Side::kBulk;
  double position = 0;  ///< the mean height, from −1 (bottom) to 1 (top)
  /// The distance, in a, over which the amplitude of its tail falls by e. It is infinite for a
  /// mode that does not fall off within the strip. The tail beyond an open side does not count.
  double decay_length = 0;
  Range rows;  ///< the rows outside which the amplitude is negligible
};

// These are collective, and take this rank's part of a vector of unit norm.

/// A row is negligible if its norm is below `cutoff` times that of the largest row. With 0, all
/// rows are kept.
Shape shape_of(const Section& section, const Partition& partition, const Vector& vector,
               double cutoff);

/// The fractions of Σ|a|² near the bottom wall, the top wall, and a domain wall.
Eigen::Vector3d wall_shares(const Section& section, const Partition& partition,
                            const Vector& vector);
/// A mode with at least this fraction near a wall belongs to that wall. It is well above a half, so
/// that an even mixture of two walls belongs to neither.
inline constexpr double kWallShare = 0.75;

/// Not collective: the height of each of this rank's unknowns, from −1 to 1.
RealVector heights(const Section& section, const Partition& partition);

/// Where modes of different walls are degenerate, a solver returns mixtures. This replaces them by
/// the eigenvectors of the height within their span, which lie on one wall each.
void separate_walls(const Section& section, const Partition& partition, GeneralEigen& pairs);

/// The sketch of a mode: a random projection of its vector on kSketchSize numbers (a count sketch),
/// with unit norm. It preserves inner products to about 1/√kSketchSize, or a tenth, which is enough
/// to follow a branch from one kx to the next.
Vector sketch_of(const Section& section, const Partition& partition, const Vector& vector);
inline constexpr Index kSketchSize = 128;

}  // namespace gyrowave::strip
