// The polynomial propagator, and its place among PETSc's time steppers.
#pragma once

#include <petscts.h>
#include <deque>
#include "gyrowave/evolve/integrators/injection.hpp"
#include "gyrowave/evolve/integrators/recurrence.hpp"
#include "gyrowave/evolve/lattice/monitors.hpp"

namespace gyrowave::evolve {

class Chebyshev {
 public:
  /// The name of the TS type.
  static constexpr const char* kType = "chebyshev";

  /// It refers to the system and the monitors.
  Chebyshev(const System& system, Monitors& monitors, double tolerance);

  /// Makes the type known to PETSc. A TS of this type takes a Chebyshev as its application context.
  static void register_type();

  double longest_step() const { return levels_.front().series.longest_step(); }
  double highest_omega() const { return bounds_.omega; }
  /// How often it has applied N.
  Index applications() const { return applications_; }

  /// Collective: takes the state from one time to another, and feeds the monitors on the way.
  /// Throws Error if the series does not converge.
  void advance(double from, double to, std::span<Complex> state);

 private:
  /// Each level has twice the radius of the one before, for drives that vary faster.
  struct Level {
    Series series;
    std::optional<Injection> injection;
  };

  void add_level();
  Recurrence::Sum prepare(double start);
  void add_up(Recurrence::Sum& sum, double span, std::span<Complex> state);

  const System& system_;
  Monitors& monitors_;
  FrequencyBounds bounds_;
  double tolerance_;
  Recurrence recurrence_;
  std::deque<Level> levels_;
  Index applications_ = 0;
};

}  // namespace gyrowave::evolve
