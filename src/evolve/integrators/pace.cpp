#include "gyrowave/evolve/integrators/pace.hpp"

namespace gyrowave::evolve {
namespace {

/// One call takes at most this fraction of the wall time, which leaves room for the checkpoint.
constexpr double kShareOfLimit = 0.2;
/// Starting the program takes about this long, so shorter calls would not meet a limit any better.
constexpr double kLeastBudgetSeconds = 0.5;
/// A Chebyshev step that is this many times shorter than the longest is nearly all overhead.
constexpr double kMostShortening = 256;

}  // namespace

Pace::Pace(const Settings& settings, const Domain& domain, const Stepper& stepper,
           double seconds_left)
    : cost_(settings, size_of(domain.model(), stepper.highest_omega()),
            stepper.uses_chebyshev() ? std::nullopt : std::optional(stepper.longest_step())),
      ranks_(domain.comm().size()),
      longest_(cost_.bounded_by_samples(stepper.longest_leg())),
      shortest_(stepper.longest_step() / (stepper.uses_chebyshev() ? kMostShortening : 1)),
      most_seconds_(std::max(kShareOfLimit * seconds_left, kLeastBudgetSeconds)) {}

double Pace::span() const {
  double span = longest_;
  while (span / 2 >= shortest_ && slowness_ * work(span) > most_seconds_) span /= 2;
  return span;
}

void Pace::record(double span, double seconds) {
  // The time of a quicker call is mostly overhead, and says little about a long one.
  constexpr double kLeastMeasuredSeconds = 0.05;
  if (seconds > kLeastMeasuredSeconds) slowness_ = seconds / work(span);
}

}  // namespace gyrowave::evolve
