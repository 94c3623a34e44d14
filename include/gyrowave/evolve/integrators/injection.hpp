// Sources in the Chebyshev recurrence.
#pragma once

#include <memory>
#include "gyrowave/evolve/integrators/series.hpp"
#include "gyrowave/evolve/shapes.hpp"

namespace gyrowave::evolve {

/// If the recurrence adds βₙ at a site along with A φₙ, its sum is the exact solution for the drive
/// Σ cₙ(t) βₙ at that site. So a source costs one least-squares fit of its drive, and nothing more.
class Injection {
 public:
  explicit Injection(const Series& series);

  /// The βₙ for the series' longest step from `start`; empty if the drive varies too fast for it.
  std::optional<Vector> fit(const Source& source, double start) const;

 private:
  struct Factors;

  RealVector times_;
  RealVector scales_;  // how large each βₙ may be
  RealMatrix basis_;   // cₙ(t) times the scale, a row a time
  std::shared_ptr<const Factors> factors_;
};

}  // namespace gyrowave::evolve
