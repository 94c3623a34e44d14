#include "gyrowave/transient/stage.hpp"

#include <fmt/format.h>

#include "gyrowave/evolve/integrators/tail.hpp"
#include "gyrowave/evolve/loop/time_loop.hpp"
#include "gyrowave/steady/cost.hpp"
#include "gyrowave/transient/dynamics.hpp"

namespace gyrowave::transient {
namespace {

/// A packet sech(width m) has the share 1/(1 + exp(π δk/width)) of its energy beyond δk from its
/// kx, on each side. The mode's velocity turns that into a frequency.
void warn_of_short_packet(const Setup& setup, const strip::Mode& mode, double width,
                          Reporter& reporter) {
  constexpr double kMostShare = 1e-4;  // a hundredth of the amplitude
  const double cells_per_time =
      std::abs(mode.velocity) / setup.guides.front().plan.lattice.vectors().col(0).norm();
  double share = 0;
  for (const double room : {mode.frequency - setup.window.low, setup.window.high - mode.frequency})
    share += 1 / (1 + std::exp(kPi * kTwoPi * room / (cells_per_time * width)));
  if (share > kMostShare)
    reporter.warn(fmt::format(
        "evolve.envelope: about {:.2g}% of its energy lies outside the frequencies from {:.5g} to "
        "{:.5g} that the run resolves; widen evolve.window, or lower evolve.envelope.width",
        100 * share, setup.window.low, setup.window.high));
}

}  // namespace

Transient compute(const Setup& setup, const job::Job& job) {
  const evolve::Settings& settings = setup.settings;
  std::optional<Carrier> carrier;
  std::vector<Vec2> currents;
  currents.reserve(settings.sources.size() + 1);
  for (const evolve::Source& source : settings.sources) currents.push_back(source.at);
  if (settings.envelope) {
    const strip::Mode& mode = carrier.emplace(job.comm(), setup, *settings.envelope).mode();
    if (mode.side == strip::Side::kBulk)
      job.reporter.warn(
          fmt::format("the mode nearest to evolve.envelope.frequency is a bulk mode, at {:.5f}",
                      mode.frequency));
    warn_of_short_packet(setup, mode, settings.envelope->width, job.reporter);
    const Vec2 peak = carrier->peak();
    if (!setup.device.box.contains(peak) || setup.device.is_metal(peak))
      throw InputError("evolve.envelope.centre",
                       "the packet's peak lies in metal, or outside the device");
    currents.push_back(peak);
  }
  const Accuracy accuracy = choose_degree(job.comm(), setup, currents);
  DeviceDynamics dynamics(job.comm(), setup, accuracy.degree, carrier ? &*carrier : nullptr);
  job.reporter.note(
      fmt::format("Maxwell's equations from {:.5g} to {:.5g}, in steps of {:.3g}, with {} unknowns "
                  "of degree {}",
                  setup.window.low, setup.window.high, dynamics.step().length(),
                  dynamics.unknowns(), accuracy.degree));
  evolve::FinishedLoop loop = evolve::run_time_loop(dynamics, evolve::schedule_of(settings), job);

  evolve::Evolution totals;
  totals.snapshots = loop.history.totals();
  if (carrier) totals.carrier = carrier->mode();
  totals.steps = loop.steps;
  totals.energy_through_lines = dynamics.recorder().integrals().through_lines.real();
  Transient result{{std::move(totals), std::move(loop.history), snapshot_grid(setup), std::nullopt,
                    std::move(loop.stop_if_due)},
                   setup.window,
                   accuracy,
                   dynamics.step().length(),
                   dynamics.unknowns()};
  if (!settings.spectrum) return result;
  const parallel::InterruptScope scope(parallel::InterruptScope::Patience::kUnlimited);
  const double energy_left = dynamics.energy();
  evolve::Spectrum spectrum =
      dynamics.final_spectrum(evolve::tail_duration(settings), result.stop_if_due);
  // No ratio is given outside the window, as if nothing drove the device there.
  if (spectrum.drive.size() == 0) spectrum.drive.setOnes(spectrum.frequencies.size());
  for (Index i = 0; i < spectrum.drive.size(); ++i) {
    if (!setup.window.contains(spectrum.frequencies[i])) spectrum.drive[i] = 0;
  }
  result.scattering =
      evolve::scattering_of(spectrum, *settings.spectrum, energy_left, job.reporter);
  result.spectrum = std::move(spectrum);
  return result;
}

Cost cost_of(const Setup& setup) {
  constexpr double kFunctionsOfTile = 50;
  constexpr double kStatesHeld = PadeStep::kStages + 5;
  constexpr double kStageOfTile = 2e-5;  // seconds
  const steady::Cost one = steady::cost_of(setup.device, as_steady(setup));
  const bool is_dispersive = std::ranges::any_of(
      setup.device.rods, [](const device::Rod& rod) { return rod.substance.is_dispersive(); });
  const double state = sizeof(Complex) * kFunctionsOfTile * one.tiles * (is_dispersive ? 4 : 2);
  const double steps = (setup.settings.until + evolve::tail_duration(setup.settings)) * kPi *
                       setup.window.width() / PadeStep::kPhaseAtEdge;
  return {
      PadeStep::kStages * one.shared_bytes + kStatesHeld * state, state,
      (PadeStep::kStages + 1) * one.seconds + steps * PadeStep::kStages * kStageOfTile * one.tiles,
      one.tiles};
}

}  // namespace gyrowave::transient
