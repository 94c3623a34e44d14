#include "gyrowave/evolve/integrators/cost.hpp"

#include <numeric>

namespace gyrowave::evolve {
namespace {

// The seconds that each operation takes. Together they reproduce the times of the shipped cases.
constexpr double kMultiplyAdd = 0.4e-9;  // complex, in the Runge-Kutta stencil or in BLAS
constexpr double kHopping = 0.3e-9;      // one hopping, in a term of the series
constexpr double kUpdate = 3e-9;         // of an amplitude and its rate, in a term of the series
constexpr double kStageUpdate = 20e-9;   // the same in a Runge-Kutta stage, with PETSc's vectors
constexpr double kBesselTerm = 8e-9;     // one step of the Bessel functions' recurrence
constexpr double kPhase = 30e-9;         // one exp(iωt)
constexpr double kSample = 100e-9;       // the overhead of one sample
constexpr double kScatteredRead = 3e-9;  // of one amplitude, out of order
constexpr double kSourceFit = 2e-3;      // of one source, in each Chebyshev step

/// The time of a term in single precision, relative to double.
constexpr double kSingleShare = 0.55;
/// A Wannier function is stored on 11 × 11 cells.
constexpr double kCellsOfFunction = 121;
/// A Runge-Kutta step has four stages, and a sample is interpolated from four numbers.
constexpr double kRungeKuttaOrder = 4;

double as_real(Index n) { return static_cast<double>(n); }

}  // namespace

ModelSize size_of(const model::LatticeModel& model, double omega) {
  const std::vector<Index> terms = model.terms();
  return {as_real(model.orbitals()), as_real(std::reduce(terms.begin(), terms.end())),
          as_real(std::max(model.range().m, model.range().n)), omega};
}

Cost::Cost(const Settings& settings, const ModelSize& model, std::optional<double> dt)
    : settings_(settings), model_(model), dt_(dt) {
  const double longest = 2 * as_real(std::max(settings.half_length, settings.half_width)) + 1;
  for (const Line& line : settings.lines)
    signals_ += 2 * model.orbitals * model.range * std::min((line.to - line.from).norm(), longest);
  for (const Source& source : settings.sources)
    model_.omega = std::max(model_.omega, kTwoPi * source.frequency);
}

double Cost::applications(double span) const {
  if (dt_) return kRungeKuttaOrder * span / *dt_;
  // Jₙ(x) falls below 1e-14 about 11 x^⅓ terms after n = x. Even a tiny step takes a few terms.
  constexpr double kTailTerms = 11;
  constexpr double kFewestTerms = 4;
  const double x = (model_.omega + settings_.damping.largest()) * span;
  return x + kTailTerms * std::cbrt(x) + kFewestTerms;
}

double Cost::stepping(double span) const {
  // A rough figure: on average a line's signal reads one in this many of its orbital's hoppings.
  constexpr double kHoppingsPerRead = 8;
  const double cells =
      as_real(2 * settings_.half_length + 1) * as_real(2 * settings_.half_width + 1);
  const double cell = dt_ ? kMultiplyAdd * model_.hoppings + kStageUpdate * model_.orbitals
                          : (settings_.precision == Precision::kSingle ? kSingleShare : 1) *
                                (kHopping * model_.hoppings + kUpdate * model_.orbitals);
  const double reads = as_real(std::ssize(settings_.probes)) * kCellsOfFunction * model_.orbitals +
                       signals_ * model_.hoppings / model_.orbitals / kHoppingsPerRead;
  return applications(span) * (cells * cell + kScatteredRead * reads) +
         (dt_ ? 0 : kSourceFit * as_real(std::ssize(settings_.sources)));
}

double Cost::sampling(double span) const {
  if (sampled_numbers(span) == 0) return 0;
  constexpr double kExtraBesselTerms = 30;  // Miller's recurrence starts this far out
  const double functionals = as_real(std::ssize(settings_.probes)) + signals_;
  const double terms = dt_ ? kRungeKuttaOrder : applications(span);
  const double values =
      kMultiplyAdd * functionals * terms + (dt_ ? 0 : kBesselTerm * (terms + kExtraBesselTerms));
  const double frequencies = settings_.spectrum ? as_real(settings_.spectrum->points) : 0;
  // A line needs the rates of change too.
  return span / settings_.probe_interval *
         (kSample + (settings_.lines.empty() ? 1 : 2) * (values + kScatteredRead * functionals) +
          frequencies * (kPhase + kMultiplyAdd * signals_));
}

double Cost::sampled_numbers(double span) const {
  return span / settings_.probe_interval *
         as_real(std::ssize(settings_.probes) + std::ssize(settings_.lines));
}

double Cost::bounded_by_samples(double span) const {
  // Sampling for this long still lets a run react promptly to a signal. mpirun waits only one
  // second before it kills the ranks.
  constexpr double kPromptSeconds = 0.1;
  constexpr double kMostNumbers = 4e6;  // samples that wait in memory, where they take 64 MB
  while (span > settings_.probe_interval &&
         (sampling(span) > std::max(kPromptSeconds, stepping(span)) ||
          sampled_numbers(span) > kMostNumbers))
    span /= 2;
  return span;
}

double Cost::field() const {
  const double samples = as_real(field_samples(settings_));
  return as_real(nominal_stored_cells(settings_)) * kCellsOfFunction * model_.orbitals * samples *
         samples * kMultiplyAdd;
}

}  // namespace gyrowave::evolve
