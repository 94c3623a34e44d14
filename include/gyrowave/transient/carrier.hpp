// The edge mode that an envelope rides on, from a full-wave strip.
#pragma once

#include "gyrowave/strip/modes/modes.hpp"
#include "gyrowave/transient/setup.hpp"

namespace gyrowave::transient {

class Carrier {
 public:
  /// Collective: of the guides' modes at the envelope's kx, the one nearest to its frequency.
  /// Throws InputError if none lies in the window.
  Carrier(const parallel::Communicator& comm, const Setup& setup, const evolve::Envelope& envelope);

  const strip::Mode& mode() const { return mode_; }
  /// The mode times sech(width (m − centre)), where m is the position along a₁, in cells.
  Complex field_at(const Vec2& r) const;
  /// A point at which that is about largest.
  Vec2 peak() const;

 private:
  evolve::Envelope envelope_;
  strip::Mode mode_;
  Lattice lattice_;
  Vec2 origin_;
  std::vector<double> heights_;  // of the samples across the strip, in units of a₂
  std::vector<double> shifts_;   // of each row's samples along the strip, in units of a₁
  Matrix samples_;               // E in the cells of column 0, a column for each height
};

}  // namespace gyrowave::transient
