// How far an evolution goes in one leg, which is the work between two chances to stop.
#pragma once

#include "gyrowave/evolve/integrators/cost.hpp"
#include "gyrowave/evolve/integrators/stepper.hpp"

namespace gyrowave::evolve {

/// A leg is one Chebyshev step, or some steps of another method. It is shortened where its samples
/// would take long or fill the memory, and where it would not fit in the wall time that is left.
class Pace {
 public:
  /// It refers to the settings. `seconds_left` is the same on every rank, and may be infinite.
  Pace(const Settings& settings, const Domain& domain, const Stepper& stepper, double seconds_left);

  /// The simulated time that the next leg may cover.
  double span() const;
  /// Learns this machine's speed from a leg. `seconds` is the same on every rank.
  void record(double span, double seconds);

 private:
  double work(double span) const { return cost_.stepping(span) / ranks_ + cost_.sampling(span); }

  Cost cost_;
  double ranks_;
  double longest_;
  double shortest_;
  double most_seconds_;
  double slowness_ = 3;  // against the reference core; a cautious guess until it is measured
};

}  // namespace gyrowave::evolve
