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
  omega_max = std::hypot(omega_max, 1.1 * settings.damping.largest());
  if (settings.integrator != Integrator::kRk4 || !settings.dt ||
      *settings.dt * omega_max <= kRk4Limit)
    return;
  throw InputError(
      "evolve.dt",
      fmt::format("{:g} is unstable: RK4 needs dt < {:.3g}, because frequencies reach {:.3g}",
                  *settings.dt, kRk4Limit / omega_max, omega_max / kTwoPi));
}

Stepper::Stepper(System& system, Vec state, Monitors& monitors, const Settings& settings,
                 double start)
    : system_(system),
      state_(state),
      monitors_(monitors),
      time_(start),
      observed_time_(start),
      observed_(Matrix::Zero(std::ssize(monitors.functionals()), 2)) {
  const auto derivative = [](TS /*ts*/, PetscReal t, Vec u, Vec f, void* context) {
    return parallel::guarded([&] {
      static_cast<Stepper*>(context)->system_.derivative(t, parallel::ReadEntries(u).span(),
                                                         parallel::WriteEntries(f).span());
    });
  };
  const auto monitor = [](TS /*ts*/, PetscInt /*step*/, PetscReal t, Vec u, void* context) {
    return parallel::guarded(
        [&] { static_cast<Stepper*>(context)->observe(t, parallel::ReadEntries(u).span()); });
  };
  check(TSCreate(system.domain().comm().raw(), ts_.out()));
  check(TSSetSolution(ts_, state));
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

  TSType type = nullptr;
  check(TSGetType(ts_, &type));
  if (std::string(type) == Chebyshev::kType) {
    check(TSSetApplicationContext(ts_, &chebyshev_.emplace(system, monitors, settings.tolerance)));
    dt_ = chebyshev_->longest_step();
  } else {
    check(TSMonitorSet(ts_, monitor, this, nullptr));
    double omega = frequency_bounds(system.domain().model(), settings.disorder).omega +
                   settings.damping.largest();
    for (const Source& source : settings.sources)
      omega = std::max(omega, source.highest_omega({0, settings.until}));
    dt_ = settings.dt.value_or(default_step(settings.until, omega));
  }
  check(PetscOptionsGetReal(nullptr, nullptr, "-ts_dt", &dt_, nullptr));
  if (!(dt_ > 0)) throw InputError("-ts_dt", "must be positive");
  dt_ = system.domain().comm().max(dt_);  // processors may differ in the last bit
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

void Stepper::approach(double mark) {
  if (mark <= time_) return;
  const double steps = std::ceil((mark - time_) / dt_ * (1 - 1e-10));
  const double now = std::min(steps, chebyshev_ ? 1.0 : 50.0);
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
  if (reason < 0 || std::abs(time_ - until) > 1e-9 * until) {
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
