#include "gyrowave/evolve/stepper.hpp"

#include <fmt/core.h>

namespace gyrowave::evolve {
namespace {

using parallel::check;

/// RK4 is stable on the imaginary axis up to ω dt = 2√2.
constexpr double kRk4Limit = 2 * std::numbers::sqrt2;

/// The step at which RK4's phase error, ω⁵ dt⁴ t / 120, reaches 1e-3 for the fastest mode.
double default_step(double until, double omega_max) {
  return std::min(0.25, std::pow(120 * 1e-3 / (until * omega_max), 0.25)) / omega_max;
}

}  // namespace

void check_time_step(const Settings& settings, double omega_max) {
  if (!settings.dt || *settings.dt * omega_max <= kRk4Limit) return;
  throw InputError(
      "evolve.dt",
      fmt::format("{:g} is unstable: RK4 needs dt < {:.3g}, because frequencies reach {:.3g}",
                  *settings.dt, kRk4Limit / omega_max, omega_max / kTwoPi));
}

Stepper::Stepper(System& system, Vec state, const Settings& settings, double omega_max,
                 Observer observer)
    : system_(system),
      state_(state),
      observer_(std::move(observer)),
      dt_(settings.dt.value_or(default_step(settings.until, omega_max))) {
  const auto derivative = [](TS /*ts*/, PetscReal t, Vec u, Vec f, void* context) {
    return parallel::guarded([&] {
      static_cast<Stepper*>(context)->system_.derivative(t, parallel::ReadEntries(u).span(),
                                                         parallel::WriteEntries(f).span());
    });
  };
  const auto monitor = [](TS /*ts*/, PetscInt /*step*/, PetscReal t, Vec u, void* context) {
    return parallel::guarded(
        [&] { static_cast<Stepper*>(context)->observer_(t, parallel::ReadEntries(u).span()); });
  };
  check(TSCreate(system.domain().comm().raw(), ts_.out()));
  check(TSSetSolution(ts_, state));
  check(TSSetRHSFunction(ts_, nullptr, derivative, this));
  check(TSMonitorSet(ts_, monitor, this, nullptr));
  check(TSSetType(ts_, TSRK));
  check(TSRKSetType(ts_, TSRK4));
  check(TSSetTimeStep(ts_, dt_));
  check(TSSetMaxSteps(ts_, PETSC_MAX_INT));
  check(TSSetExactFinalTime(ts_, TS_EXACTFINALTIME_MATCHSTEP));
  check(TSSetErrorIfStepFails(ts_, PETSC_FALSE));
  check(TSSetFromOptions(ts_));
  check(TSGetTimeStep(ts_, &dt_));
}

void Stepper::advance(double until) {
  if (until <= time_) return;
  // Equal steps, none longer than dt, that end on the mark.
  const double span = until - time_;
  check(TSSetTime(ts_, time_));
  check(TSSetTimeStep(ts_, span / std::ceil(span / dt_ * (1 - 1e-12))));
  check(TSSetMaxTime(ts_, until));
  check(TSSolve(ts_, state_));
  TSConvergedReason reason = TS_CONVERGED_ITERATING;
  check(TSGetConvergedReason(ts_, &reason));
  check(TSGetTime(ts_, &time_));
  if (reason != TS_CONVERGED_TIME) {
    throw Error(
        fmt::format("the time stepper stopped at t = {:g}: {}", time_, TSConvergedReasons[reason]));
  }
  time_ = until;
}

Index Stepper::steps() const {
  PetscInt count = 0;
  check(TSGetStepNumber(ts_, &count));
  return count;
}

std::string Stepper::description() const {
  TSType type = nullptr;
  check(TSGetType(ts_, &type));
  std::string name = type;
  if (name == TSRK) {
    check(TSRKGetType(ts_, &type));
    name += type;
  }
  return fmt::format("{} with dt = {:.4g}", name, dt_);
}

}  // namespace gyrowave::evolve
