#include "gyrowave/evolve/modal/modal_dynamics.hpp"

#include <fmt/format.h>

#include <limits>

#include "gyrowave/evolve/modal/checks.hpp"

namespace gyrowave::evolve {
namespace {

/// Without samples, one call of `advance` can go any distance.
double span_between_stops(const Settings& settings) {
  constexpr double kSamples = 4096;  // about a second's work, or less
  return settings.probes.empty() && settings.lines.empty() ? std::numeric_limits<double>::infinity()
                                                           : kSamples * settings.probe_interval;
}

void warn_of_expansion(const Expansion& expansion, const Settings& settings, Reporter& reporter) {
  constexpr double kMostShare = 0.01;      // a tenth of the amplitude
  constexpr double kMostPhaseError = 0.1;  // in radians, which changes the field by as much
  if (expansion.outside_share > kMostShare) {
    reporter.warn(fmt::format(
        "{:.3g}% of the start's energy lies outside evolve.window = [{:.5g}, {:.5g}], and is "
        "dropped; widen the window, or lower evolve.envelope.width",
        100 * expansion.outside_share, expansion.window.low, expansion.window.high));
  }
  if (!expansion.phase_error) return;
  if (*expansion.phase_error > kMostPhaseError) {
    reporter.warn(fmt::format("at evolve.until, the modes' phases may be wrong by {:.2g} radians",
                              *expansion.phase_error));
  }
  // The flux oscillates at the differences between the modes' frequencies.
  if (!settings.lines.empty() && settings.probe_interval * expansion.window.width() > 1) {
    reporter.warn(
        fmt::format("the energy through the lines is only an estimate from their samples, since "
                    "evolve.probe_interval is above {:.3g}, one over the window's width",
                    1 / expansion.window.width()));
  }
}

}  // namespace

ModalDynamics::ModalDynamics(LatticeDynamics& lattice, const wannier::Functions& functions,
                             const Settings& settings, Reporter& reporter)
    : lattice_(lattice), longest_span_(span_between_stops(settings)) {
  const Domain domain(lattice.state_layout().comm, lattice.layout());
  Interval window = modal_window(domain.model(), settings);
  domain.comm().broadcast(window);  // different processors may round a gap's edges differently
  lattice.set_initial_state();
  WindowModes modes = window_modes(domain, window, "evolve.window", reporter);
  if (modes.eigenvalues.size() == 0) {
    throw InputError("evolve.window", fmt::format("the domain has no mode from {:.5g} to {:.5g}",
                                                  window.low, window.high));
  }
  const parallel::ReadEntries whole_start(lattice.state());
  ModeSum sum(domain, std::move(modes), whole_start.span());
  projected_start_.resize(whole_start.vector().size());
  sum.state_at(0, std::span(projected_start_.data(), projected_start_.size()));

  System system(domain, {});
  const Vector dropped = whole_start.vector() - projected_start_;
  const double dropped_energy = system.energy(std::span(dropped.data(), dropped.size()));
  expansion_ = {window, sum.size(), dropped_energy / system.energy(whole_start.span())};
  if (settings.integrator == Integrator::kModes) {
    expansion_.phase_error = sum.phase_error(settings.until);
    monitored_ = sum.values_of(Monitors(system, functions, settings).functionals());
    sum_ = std::move(sum);
  }
  warn_of_expansion(expansion_, settings, reporter);
}

void ModalDynamics::set_initial_state() {
  parallel::WriteEntries(state()).vector() = projected_start_;
}

void ModalDynamics::start(double time, double seconds_left) {
  time_ = time;
  steps_ = 0;
  if (!sum_) lattice_.start(time, seconds_left);
}

double ModalDynamics::advance(double mark) {
  if (!sum_) return lattice_.advance(mark);
  time_ = std::min(mark, time_ + longest_span_);
  ++steps_;
  recorder().sample(time_, [&](const RealVector& times, bool rates) -> Matrix {
    if (monitored_.rows() == 0) return Matrix::Zero(0, times.size());
    return monitored_ * sum_->coefficients(times, rates);
  });
  sum_->state_at(time_, parallel::WriteEntries(state()).span());
  return time_;
}

}  // namespace gyrowave::evolve
