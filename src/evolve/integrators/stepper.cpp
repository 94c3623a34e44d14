#include "gyrowave/evolve/integrators/stepper.hpp"

#include <fmt/format.h>

namespace gyrowave::evolve {
namespace {

using parallel::check;

/// RK4 is stable on the imaginary axis up to ω dt = 2√2.
constexpr double kRk4Limit = 2 * std::numbers::sqrt2;

/// PETSc's methods take this many steps in one call, so that the call's overhead is negligible.
constexpr double kStepsInCall = 50;

}  // namespace

double default_step(double until, double omega_max) {
  constexpr double kPhaseError = 1e-3;  // in radians, over the whole run
  // The limit on ω dt. It keeps a short run accurate, and far from RK4's limit of stability.
  constexpr double kLongestPhase = 0.25;
  return std::min(kLongestPhase, std::pow(120 * kPhaseError / (until * omega_max), 0.25)) /
         omega_max;
}

void check_time_step(const Settings& settings, double omega_max) {
  // Damping moves the eigenvalues off the imaginary axis, where RK4's region of stability extends
  // less far. So the damping counts a little more than a frequency does.
  constexpr double kDampingMargin = 1.1;
  omega_max = std::hypot(omega_max, kDampingMargin * settings.damping.largest());
  if (settings.integrator != Integrator::kRk4 || !settings.dt ||
      *settings.dt * omega_max <= kRk4Limit)
    return;
  throw InputError(
      "evolve.dt",
      fmt::format("{:g} is unstable: RK4 needs dt < {:.3g}, because frequencies reach {:.3g}",
                  *settings.dt, kRk4Limit / omega_max, omega_max / kTwoPi));
}

void check_probe_interval(const Settings& settings, double omega_max) {
  if (!settings.spectrum) return;
  // Sampling folds the frequency −ω onto 2π/interval − ω.
  const double highest = omega_max / kTwoPi + settings.spectrum->window.high;
  if (settings.probe_interval * highest <= 1) return;
  throw InputError(
      "evolve.probe_interval",
      fmt::format("the spectrum needs it {}below {:.3g}, or other frequencies fold into its window",
                  omega_max > 0 ? "" : "well ", 1 / highest));
}

std::optional<double> step_option() {
  PetscBool started = PETSC_FALSE;
  check(PetscInitialized(&started));
  if (started == PETSC_FALSE) return std::nullopt;
  // PETSc 3.25 gave the option a new name. Both are taken, whatever the version.
  for (const char* name : {"-ts_time_step", "-ts_dt"}) {
    PetscBool given = PETSC_FALSE;
    PetscReal dt = 0;
    check(PetscOptionsGetReal(nullptr, nullptr, name, &dt, &given));
    if (given == PETSC_FALSE) continue;
    if (!(dt > 0)) throw InputError(name, "must be positive");
    return dt;
  }
  return std::nullopt;
}

Stepper::Stepper(System& system, Vec state, Monitors& monitors, const Settings& settings,
                 double start)
    : system_(system),
      state_(state),
      monitors_(monitors),
      time_(start),
      observed_time_(start),
      observed_(Matrix::Zero(std::ssize(monitors.functionals()), 2)) {
  create_ts(settings);
  const auto monitor = [](TS /*ts*/, PetscInt /*step*/, PetscReal t, Vec u, void* context) {
    return parallel::guarded(
        [&] { static_cast<Stepper*>(context)->observe(t, parallel::ReadEntries(u).span()); });
  };
  TSType type = nullptr;
  check(TSGetType(ts_, &type));
  if (std::string(type) == Chebyshev::kType) {
    check(TSSetApplicationContext(
        ts_, &chebyshev_.emplace(system, monitors, settings.tolerance, settings.precision)));
    dt_ = chebyshev_->longest_step();
    omega_ = chebyshev_->highest_omega();
  } else {
    if (settings.precision == Precision::kSingle)
      throw InputError(
          "evolve.precision",
          fmt::format("\"single\" needs the Chebyshev series, but the time stepper is {}", type));
    check(TSMonitorSet(ts_, monitor, this, nullptr));
    omega_ = frequency_bounds(system.domain().model(), settings.disorder).omega +
             settings.damping.largest();
    for (const Source& source : settings.sources)
      omega_ = std::max(omega_, source.highest_omega({0, settings.until}));
    dt_ = settings.dt.value_or(default_step(settings.until, omega_));
  }
  // All ranks must take the same steps, and different processors may differ in the last bit.
  dt_ = system.domain().comm().max(step_option().value_or(dt_));
  omega_ = system.domain().comm().max(omega_);
}

void Stepper::create_ts(const Settings& settings) {
  const auto derivative = [](TS /*ts*/, PetscReal t, Vec u, Vec f, void* context) {
    return parallel::guarded([&] {
      static_cast<Stepper*>(context)->system_.derivative(t, parallel::ReadEntries(u).span(),
                                                         parallel::WriteEntries(f).span());
    });
  };
  check(TSCreate(system_.domain().comm().raw(), ts_.out()));
  check(TSSetSolution(ts_, state_));
  check(TSSetRHSFunction(ts_, nullptr, derivative, this));
  Chebyshev::register_type();
  if (settings.integrator == Integrator::kChebyshev) {
    check(TSSetType(ts_, Chebyshev::kType));
  } else {
    check(TSSetType(ts_, TSRK));
    check(TSRKSetType(ts_, TSRK4));
  }
  check(TSSetMaxSteps(ts_, PETSC_MAX_INT));
  check(TSSetExactFinalTime(ts_, TS_EXACTFINALTIME_MATCHSTEP));
  check(TSSetErrorIfStepFails(ts_, PETSC_FALSE));
  check(TSSetFromOptions(ts_));
}

// Cubic Hermite interpolation between two states is as accurate as a fourth-order step.
void Stepper::observe(double t, std::span<const Complex> state) {
  Matrix ends(observed_.rows(), 4);
  ends.leftCols(2) = observed_;
  for (Index i = 0; i < ends.rows(); ++i) {
    for (const Index half : {0, 1})
      ends(i, 2 + half) = monitors_.functionals()[i](system_.domain().half(state, half));
  }
  const double h = t - observed_time_;
  if (h > 0) {
    monitors_.sample(t, [&](const RealVector& times, bool rates) {
      Matrix weights(4, times.size());
      for (Index i = 0; i < times.size(); ++i) {
        const double s = (times[i] - observed_time_) / h;
        const double r = 1 - s;
        if (rates) {
          weights.col(i) << -6 * s * r / h, r * (1 - 3 * s), 6 * s * r / h, s * (3 * s - 2);
        } else {
          weights.col(i) << r * r * (1 + 2 * s), h * s * r * r, s * s * (3 - 2 * s), -h * s * s * r;
        }
      }
      return Matrix(ends * weights);
    });
  }
  observed_ = ends.rightCols(2);
  observed_time_ = t;
}

double Stepper::longest_leg() const { return (chebyshev_ ? 1 : kStepsInCall) * dt_; }

void Stepper::approach(double mark) { approach(mark, longest_leg()); }

void Stepper::approach(double mark, double longest) {
  // Allowances for rounding, so that it changes neither the number of steps nor the test of whether
  // the stepper reached its final time.
  constexpr double kRoundingOfSteps = 1e-10;
  constexpr double kRoundingOfTime = 1e-9;
  if (mark <= time_) return;
  const double dt = std::min(dt_, longest);
  const double steps = std::ceil((mark - time_) / dt * (1 - kRoundingOfSteps));
  const double now =
      std::min(steps, std::floor(std::min(longest, longest_leg()) / dt + kRoundingOfTime));
  const double until = now == steps ? mark : time_ + now * (mark - time_) / steps;
  check(TSSetTime(ts_, time_));
  check(TSSetTimeStep(ts_, (until - time_) / now));
  check(TSSetMaxTime(ts_, until));
  check(TSSetStepNumber(ts_, 0));
  if (chebyshev_) check(TSSetMaxSteps(ts_, 1));
  check(TSSolve(ts_, state_));
  TSConvergedReason reason = TS_CONVERGED_ITERATING;
  check(TSGetConvergedReason(ts_, &reason));
  check(TSGetTime(ts_, &time_));
  if (reason < 0 || std::abs(time_ - until) > kRoundingOfTime * until) {
    throw Error(
        fmt::format("the time stepper stopped at t = {:g}: {}", time_, TSConvergedReasons[reason]));
  }
  time_ = until;
  PetscInt count = 0;
  check(TSGetStepNumber(ts_, &count));
  steps_ += count;
  if (chebyshev_) return;
  PetscReal norm = 0;
  check(VecNorm(state_, NORM_2, &norm));
  if (!std::isfinite(norm * norm))
    throw Error(fmt::format("the amplitudes overflowed before t = {:g}", time_));
}

std::optional<double> Stepper::precision_error() {
  if (!chebyshev_) return std::nullopt;
  return chebyshev_->precision_error(time_, parallel::ReadEntries(state_).span());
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
