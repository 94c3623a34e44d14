#include "gyrowave/evolve/lattice/energy_guard.hpp"

#include <fmt/format.h>

namespace gyrowave::evolve {
namespace {

/// The Chebyshev method's relative error in the energy starts at this, which is far more than
/// rounding adds up to in a million steps.
constexpr double kRounding = 1e-8;
/// The relative gain in energy that a Runge-Kutta or implicit method may have, and still be of use.
constexpr double kStepperError = 1e-2;
/// The energy error of a Chebyshev step, in units of its tolerance. The tolerance refers to the
/// state's norm, from which the energy differs by a factor of up to about ω².
constexpr double kErrorPerTolerance = 100;
/// The relative error in the energy of a Chebyshev step in single precision. It is a safe margin,
/// of about a thousand roundings of a float.
constexpr double kSingleStepError = 1e-4;
/// A margin on the sources' work. The bound is reached at a resonance, and a stepper that only
/// samples the drive may then exceed it.
constexpr double kDriveMargin = 1.5;
/// The error of the Chebyshev method's fit to a drive, even while the source is off, is well below
/// this fraction of the drive's peak.
constexpr double kDriveError = 1e-9;

}  // namespace

EnergyGuard::EnergyGuard(System& system, const Settings& settings, double omega, bool exact,
                         double time, std::span<const Complex> state)
    : system_(system),
      settings_(settings),
      omega_(omega),
      exact_(exact),
      time_(time),
      ceiling_(std::max(system.energy(state), 0.0)),
      largest_(ceiling_),
      error_(exact ? kRounding : kStepperError) {
  source_weights_.reserve(system.sources().size());
  for (const System::PlacedSource& placed : system.sources()) {
    const double sites = system.domain().comm().sum(static_cast<double>(placed.sites.size()));
    source_weights_.push_back(kDriveMargin * (1 + settings.disorder.strength) *
                              std::sqrt(sites / 2));
  }
}

void EnergyGuard::check(double time, std::span<const Complex> state) {
  double root = std::sqrt(ceiling_);
  for (std::size_t i = 0; i < source_weights_.size(); ++i) {
    const Source& source = system_.sources()[i].source;
    const double peak = std::abs(source.amplitude) * source.highest_omega({0, settings_.until});
    root +=
        source_weights_[i] * (source.impulse({time_, time}) + kDriveError * peak * (time - time_));
  }
  if (exact_) error_ += kErrorPerTolerance * settings_.tolerance;
  const bool single = settings_.precision == Precision::kSingle;
  if (single) error_ += kSingleStepError;

  const double energy = system_.energy(state);
  // A nearly static field has little energy, which is then a small difference of terms of this
  // size. Their rounding error is allowed for, with a safe margin.
  const double terms = (1 + omega_ * omega_) *
                       system_.domain().comm().sum(
                           Eigen::Map<const Vector>(state.data(), std::ssize(state)).squaredNorm());
  constexpr double kRoundingOfTerms = 1e-12;
  constexpr double kSingleRoundingOfTerms = 1e-6;
  const double allowed = root * root * (1 + error_) +
                         (single ? kSingleRoundingOfTerms : kRoundingOfTerms) * (terms + largest_);
  if (!(std::abs(energy) <= allowed)) {
    throw Error(fmt::format(
        "the energy has grown to {:.6g} at t = {:g}, but the model is stable, so it cannot exceed "
        "{:.6g}. {}",
        energy, time, root * root,
        exact_ ? "The model may be damaged: delete model.h5 and run again"
               : "The time stepper is unstable: lower evolve.dt, or use the default integrator"));
  }
  time_ = time;
  ceiling_ = std::clamp(energy, 0.0, root * root);
  largest_ = std::max(largest_, energy);
}

}  // namespace gyrowave::evolve
