// Time stepping through PETSc's TS.
#pragma once

#include <petscts.h>

#include "gyrowave/evolve/system.hpp"

namespace gyrowave::evolve {

/// Throws InputError if the user's dt is beyond RK4's limit for frequencies up to omega_max.
void check_time_step(const Settings& settings, double omega_max);

class Stepper {
 public:
  /// Called on every rank with the first state and with the state after each step.
  using Observer = std::function<void(double t, std::span<const Complex> state)>;

  /// Collective. It refers to the system and the state. PETSc's -ts_ options apply.
  Stepper(System& system, Vec state, const Settings& settings, double omega_max, Observer observer);
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;

  /// Collective: steps to exactly this time. Throws Error if the method fails.
  void advance(double until);
  Index steps() const;
  /// The method and its step, for the log.
  std::string description() const;

 private:
  System& system_;
  Vec state_;
  Observer observer_;
  double dt_;
  double time_ = 0;
  parallel::Handle<TS, TSDestroy> ts_;
};

}  // namespace gyrowave::evolve
