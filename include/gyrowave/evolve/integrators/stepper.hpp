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

/// The step at which RK4's phase error, ω⁵ dt⁴ t / 120, reaches 1e-3 for the fastest mode at the
/// end of the run. It is at most a quarter of a radian of that mode.
double default_step(double until, double omega_max);

/// Advances the state with the Chebyshev series, RK4 or any other method of PETSc, and samples the
/// monitors on the way.
class Stepper {
 public:
  /// Collective. It keeps references to the system, the state and the monitors. PETSc's -ts_
  /// options apply.
  Stepper(System& system, Vec state, Monitors& monitors, const Settings& settings,
          double start = 0);
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;

  /// Collective: steps towards the time `mark`. The time up to the mark is divided into equal
  /// steps, and one call takes as many of them as fit in longest_leg(). Repeated calls end exactly
  /// on the mark. Throws Error if the method fails.
  void approach(double mark);
  /// The same, but it advances the time by `longest` at most.
  void approach(double mark, double longest);
  /// The most simulated time that one call of `approach` covers (a "leg" of the run): one Chebyshev
  /// step, or 50 steps of another method.
  double longest_leg() const;
  double longest_step() const { return dt_; }
  /// A bound on the frequencies ω that it must follow.
  double highest_omega() const { return omega_; }
  bool uses_chebyshev() const { return chebyshev_.has_value(); }

  double time() const { return time_; }
  Index steps() const { return steps_; }
  /// The number of times that the Chebyshev method has applied N.
  Index applications() const { return chebyshev_ ? chebyshev_->applications() : 0; }
  /// Collective: Chebyshev::precision_error at the present time. Empty for double precision.
  std::optional<double> precision_error();
  /// The method and its step, for the log.
  std::string description() const;

 private:
  /// Creates ts_ with the method of the settings, unless PETSc's options name another.
  void create_ts(const Settings& settings);
  /// Takes the samples between the last state and this one. The Chebyshev method takes its own.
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
  Matrix observed_;  // the value and the rate of change of each functional, at observed_time_
  parallel::Handle<TS, TSDestroy> ts_;
};

}  // namespace gyrowave::evolve
