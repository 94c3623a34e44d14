// Time steps by the Chebyshev series of docs/conventions.md (8), as a method of PETSc's time
// stepper TS.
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

  /// It keeps references to the system and the monitors.
  Chebyshev(const System& system, Monitors& monitors, double tolerance);

  /// Makes the type known to PETSc. A TS of this type takes a Chebyshev as its application context.
  static void register_type();

  double longest_step() const { return levels_.front().series.longest_step(); }
  double highest_omega() const { return bounds_.omega; }
  /// The number of times that it has applied N.
  Index applications() const { return applications_; }

  /// Collective: takes the state from one time to another, and samples the monitors on the way.
  /// Throws Error if the series does not converge.
  void advance(double from, double to, std::span<Complex> state);

 private:
  /// A series, and the fit of the sources to it. Each level has twice the radius of the one before,
  /// and so can follow a drive that varies twice as fast.
  struct Level {
    Series series;
    std::optional<Injection> injection;
  };

  void add_level();
  /// Collective: chooses the first level that can follow all the sources, for a step from `start`.
  Recurrence::Sum prepare(double start);
  /// Collective: sums the series, which advances the state by the time `span`.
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
