// Time stepping through PETSc's TS.
#pragma once

#include "gyrowave/evolve/chebyshev.hpp"

namespace gyrowave::evolve {

/// Throws InputError if the user's dt is beyond RK4's limit for frequencies up to omega_max.
void check_time_step(const Settings& settings, double omega_max);

class Stepper {
 public:
  /// Collective. It refers to the system, the state and the monitors. PETSc's -ts_ options apply.
  Stepper(System& system, Vec state, Monitors& monitors, const Settings& settings,
          double start = 0);
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;

  /// Collective: takes a few of the equal steps that end exactly on the mark. Throws Error if the
  /// method fails.
  void approach(double mark);

  double time() const { return time_; }
  Index steps() const { return steps_; }
  /// How often the Chebyshev method has applied N.
  Index applications() const { return chebyshev_ ? chebyshev_->applications() : 0; }
  /// The method and its step, for the log.
  std::string description() const;

 private:
  void observe(double t, std::span<const Complex> state);

  System& system_;
  Vec state_;
  Monitors& monitors_;
  std::optional<Chebyshev> chebyshev_;
  double dt_ = 0;
  double time_;
  Index steps_ = 0;
  double observed_time_;
  Matrix observed_;  // a row a functional: its value, and its rate of change
  parallel::Handle<TS, TSDestroy> ts_;
};

}  // namespace gyrowave::evolve
