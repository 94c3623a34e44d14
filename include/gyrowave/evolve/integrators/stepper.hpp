// Time stepping through PETSc's TS.
#pragma once

#include "gyrowave/evolve/integrators/chebyshev.hpp"

namespace gyrowave::evolve {

/// Throws InputError if the user's dt is beyond RK4's limit for frequencies up to omega_max.
void check_time_step(const Settings& settings, double omega_max);

/// Throws InputError if the samples are too far apart for the spectrum, with frequencies up to
/// omega_max.
void check_probe_interval(const Settings& settings, double omega_max);

/// PETSc's option -ts_time_step or -ts_dt, if it is given. Throws InputError unless it is positive.
std::optional<double> step_option();

/// The step at which RK4's phase error, ω⁵ dt⁴ t / 120, reaches 1e-3 for the fastest mode.
double default_step(double until, double omega_max);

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
  /// The same, but it advances the time by `longest` at most.
  void approach(double mark, double longest);
  /// The longest time that one call of `approach` covers, and the longest step.
  double longest_leg() const;
  double longest_step() const { return dt_; }
  /// A bound on the frequencies ω that it must follow.
  double highest_omega() const { return omega_; }
  bool uses_chebyshev() const { return chebyshev_.has_value(); }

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
  double omega_ = 0;
  double time_;
  Index steps_ = 0;
  double observed_time_;
  Matrix observed_;  // a row a functional: its value, and its rate of change
  parallel::Handle<TS, TSDestroy> ts_;
};

}  // namespace gyrowave::evolve
