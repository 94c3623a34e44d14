// How much simulated time an evolution covers between two checks of whether it must stop.
#pragma once

#include "gyrowave/evolve/integrators/cost.hpp"
#include "gyrowave/evolve/integrators/stepper.hpp"

namespace gyrowave::evolve {

/// Chooses the span of each call of Stepper::approach, during which the run cannot stop. The span
/// is at most Stepper::longest_leg. It is shortened if its samples would take long or fill the
/// memory, or if it would use too much of the wall time that is left.
class Pace {
 public:
  /// It keeps a reference to the settings. `seconds_left` must be the same on every rank, and may
  /// be infinite.
  Pace(const Settings& settings, const Domain& domain, const Stepper& stepper, double seconds_left);

  /// The simulated time that the next call may cover.
  double span() const;
  /// Measures this machine's speed from a call that took `seconds`, which must be the same on every
  /// rank.
  void record(double span, double seconds);

 private:
  double work(double span) const { return cost_.stepping(span) / ranks_ + cost_.sampling(span); }

  Cost cost_;
  double ranks_;
  double longest_;
  double shortest_;
  double most_seconds_;
  double slowness_ = 3;  // its time over the reference core's; a cautious guess until measured
};

}  // namespace gyrowave::evolve
