// Sources in the Chebyshev recurrence.
#pragma once

#include <memory>
#include "gyrowave/evolve/integrators/series.hpp"
#include "gyrowave/evolve/shapes.hpp"

namespace gyrowave::evolve {

/// Suppose that step n of the recurrence adds a number βₙ at a site, along with A φₙ. The sum of
/// the series is then the exact solution for the drive Σ cₙ(t) βₙ at that site, where cₙ(t) are the
/// series' coefficients. So a source needs only a least-squares fit of its drive by the cₙ(t).
class Injection {
 public:
  explicit Injection(const Series& series);

  /// The βₙ for one longest step of the series, from the time `start`. Empty if the drive varies
  /// too fast to be fitted.
  std::optional<Vector> fit(const Source& source, double start) const;

 private:
  struct Factors;

  RealVector times_;
  RealVector scales_;  // how large each βₙ may be
  RealMatrix basis_;   // cₙ(t) times the scale, with a row for each time
  std::shared_ptr<const Factors> factors_;
};

}  // namespace gyrowave::evolve
