#include "gyrowave/app/case/maxwell_case.hpp"

#include <fmt/format.h>

#include "gyrowave/app/case/crystal_case.hpp"
#include "gyrowave/app/case/device_case.hpp"
#include "gyrowave/app/case/evolve_case.hpp"
#include "gyrowave/app/case/lattice_device.hpp"
#include "gyrowave/app/case/rod_case.hpp"
#include "gyrowave/app/case/steady_checks.hpp"
#include "gyrowave/app/schema/values.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/core/held_warnings.hpp"
#include "gyrowave/crystal/dispersion.hpp"
#include "gyrowave/device/crystal_rod.hpp"
#include "gyrowave/evolve/integrators/stepper.hpp"
#include "gyrowave/transient/accuracy.hpp"
#include "gyrowave/transient/poles.hpp"

namespace gyrowave::app {
namespace {

/// The strip of [crystal] that ends at the device's top (+1) or bottom (−1) side, if the device's
/// outermost rods at the envelope's centre are that crystal's.
std::optional<transient::Guide> guide_along(const device::Device& device,
                                            const crystal::Crystal& crystal, double column,
                                            int wall) {
  constexpr Index kMostRows = 51;
  const Lattice& lattice = crystal.lattice;
  const device::Boundary side = device.sides[1][wall > 0 ? 1 : 0];
  const double period = lattice.vectors()(0, 0);
  std::vector<Vec2> centres;
  for (const device::Rod& rod : device.rods) {
    if (std::abs(lattice.fraction(rod.shape.centre)[0] - column) <= 1)
      centres.push_back(rod.shape.centre);
  }
  if (centres.empty() || side == device::Boundary::kAbsorbing || period <= 0) return std::nullopt;
  const auto outwards = [&](const Vec2& r) { return wall * r[1]; };
  const Vec2 last = std::ranges::max(centres, {}, outwards);
  const Vec2 last_of_cell = std::ranges::max(crystal.rod_centres(), {}, outwards);
  // The rows inwards from there, for as long as they are the crystal's.
  const auto has_row = [&](Index depth) {
    return std::ranges::all_of(crystal.rods, [&](const crystal::Rod& rod) {
      const Vec2 expected = last + rod.centre - last_of_cell -
                            static_cast<double>(wall * depth) * lattice.vectors().col(1);
      const device::Substance substance = device::to_device_rod(rod, crystal.te).substance;
      return std::ranges::any_of(device.rods, [&](const device::Rod& other) {
        const Vec2 apart = other.shape.centre - expected;
        return std::hypot(std::remainder(apart[0], period), apart[1]) < 1e-4 &&
               std::abs(apart[0]) < 3 * period && other.substance == substance &&
               std::abs(other.shape.reach() - rod.radius) < 1e-6;
      });
    });
  };
  Index rows = 0;
  while (rows < kMostRows && has_row(rows)) ++rows;
  if (rows == 0) return std::nullopt;
  // The wall is the nearest metal straight outwards, or else the side.
  const double to_side = wall > 0 ? device.box.y.high - last[1] : last[1] - device.box.y.low;
  double metal = to_side;
  for (const device::Shape& shape : device.metals) {
    const double gap = shape.distance(last);
    if (shape.distance(last + Vec2(0, wall * gap)) < 1e-6) metal = std::min(metal, gap);
  }
  strip::Plan plan{lattice, {{crystal, rows}}, metal};
  plan.open[wall > 0 ? 1 : 0] = side == device::Boundary::kOpen && metal == to_side;
  const Index end_row = wall > 0 ? plan.rows().end - 1 : plan.rows().begin;
  // The mode's phase refers to the column at x = 0, wherever the packet is.
  Vec2 origin = last - last_of_cell - lattice.position(Cell{0, end_row});
  origin[0] -= period * std::round(lattice.fraction(origin)[0]);
  return transient::Guide{plan, origin, wall};
}

void describe_given_device(const Case& input, transient::Setup& setup, Reporter& reporter) {
  const Json& table = input.resolved.at("evolve");
  for (const char* key :
       {"half_length", "half_width", "periodic", "defect", "absorber", "disorder"}) {
    if (const Json value = table.value(key, Json()); !value.empty() && value != false)
      reporter.warn(fmt::format(
          "evolve.{}: it describes the lattice model's domain, and [device] takes its place", key));
  }
  setup.device = input.device->device;
  setup.tolerance = input.resolved.at("device").at("tolerance");
  setup.lattice = setup.device.filling ? setup.device.filling->lattice : Lattice();
  const auto cells_along = [&](int axis) {
    constexpr double kInside = 1e-6;
    const Interval span = model::outermost_rods(setup.lattice, setup.device.box.corners(), axis);
    return parallel::Range{std::lround(span.low + kInside), std::lround(span.high - kInside) + 1};
  };
  setup.cells = {cells_along(0), cells_along(1)};
  const std::optional<evolve::Envelope>& envelope = setup.settings.envelope;
  if (!envelope) return;
  const crystal::Crystal crystal =
      to_crystal(input.resolved.value("crystal", Json{{"lattice", "square"}, {"background", 1}}));
  for (const int wall : {1, -1}) {
    if (crystal.rods.empty() || crystal.lattice.vectors()(1, 0) != 0 ||
        crystal.lattice.handedness() < 0)
      break;
    if (const auto guide = guide_along(setup.device, crystal, envelope->centre, wall))
      setup.guides.push_back(*guide);
  }
  if (setup.guides.empty())
    throw InputError(
        "evolve.envelope",
        "at its centre, the rods along the device's top or bottom side must be those of "
        "[crystal], whose a₁ must point along x, with a₂ above it");
}

/// The frequencies that a run may resolve round this one, by the device's ferrites without loss.
Interval range_between_resonances(const device::Device& device, double frequency,
                                  const std::string& key) {
  crystal::Crystal ferrites;
  for (const device::Rod& rod : device.rods) {
    const std::optional<device::Ferrite>& ferrite = rod.substance.ferrite;
    if (!ferrite || ferrite->linewidth_oe > 0 ||
        (!ferrites.rods.empty() && ferrites.rods.back().ferrite == ferrite))
      continue;
    ferrites.rods.push_back(
        {.material = {},
         .profile = rod.smooth ? crystal::Profile::kSuperGaussian : crystal::Profile::kCylinder,
         .ferrite = ferrite});
  }
  const std::optional<Interval> range = crystal::regular_range(ferrites, frequency);
  if (!range)
    throw InputError(
        key, fmt::format(
                 "at {:.4g} a ferrite has infinitely many modes, or makes the equation singular; "
                 "move it, or give the ferrite a linewidth_oe",
                 frequency));
  return *range;
}

Interval choose_window(const Json& table, const transient::Setup& setup) {
  const double widest = transient::widest_window(setup.device);
  if (table.contains("window")) {
    const Interval given = to_interval(table["window"]);
    const Interval allowed =
        range_between_resonances(setup.device, given.middle(), "evolve.window");
    if (given.width() > widest * given.middle())
      throw InputError(
          "evolve.window",
          fmt::format("in this device its width may be at most {:g} of its middle", widest));
    if (given.low < allowed.low || given.high > allowed.high)
      throw InputError(
          "evolve.window",
          fmt::format("it must lie between {:.4g} and {:.4g}, where a ferrite resonates",
                      allowed.low, allowed.high));
    return given;
  }
  const Interval needed = transient::needed_window(setup.settings);
  const double middle = needed.middle();
  const Interval allowed = range_between_resonances(
      setup.device, middle,
      setup.settings.sources.empty() ? "evolve.envelope.frequency" : "evolve.source");
  // Next to a resonance the mesh would be enormous.
  constexpr double kTowardsResonance = 0.7;
  const double half =
      std::min({needed.width() / 2, widest * middle / 2, kTowardsResonance * (middle - allowed.low),
                kTowardsResonance * (allowed.high - middle)});
  return {middle - half, middle + half};
}

void check_against_window(const transient::Setup& setup, Reporter& reporter) {
  const evolve::Settings& settings = setup.settings;
  const Interval window = setup.window;
  const std::string resolved = fmt::format(
      "the frequencies from {:.5g} to {:.5g} that the run resolves", window.low, window.high);
  const auto require_within = [&](const std::string& key, double frequency) {
    if (!window.contains(frequency))
      throw InputError(key + ".frequency",
                       fmt::format("{:g} lies outside {}; see evolve.window", frequency, resolved));
  };
  if (settings.envelope) require_within("evolve.envelope", settings.envelope->frequency);
  const Interval slack{window.low - 1e-3 * window.width(), window.high + 1e-3 * window.width()};
  for (std::size_t i = 0; i < settings.sources.size(); ++i) {
    const evolve::Source& source = settings.sources[i];
    if (source.amplitude == 0) continue;
    const std::string key = fmt::format("evolve.source[{}]", i);
    require_within(key, source.frequency);
    constexpr double kLeastDelay =
        4;  // durations; a pulse that starts any later than that has a jump
    if (const Interval spectrum = transient::spectrum_of(source);
        !slack.contains(spectrum.low) || !slack.contains(spectrum.high)) {
      reporter.warn(fmt::format("{}: its spectrum reaches from {:.5g} to {:.5g}, and leaves {}; {}",
                                key, spectrum.low, spectrum.high, resolved,
                                source.duration > 0 ? "raise its duration" : "lower its ramp"));
    } else if (source.delay < kLeastDelay * source.duration) {
      reporter.warn(fmt::format("{}.delay: the pulse starts with a jump, whose spectrum leaves {}",
                                key, resolved));
    }
  }
  if (settings.spectrum && (!slack.contains(settings.spectrum->window.low) ||
                            !slack.contains(settings.spectrum->window.high)))
    reporter.warn("evolve.spectrum.window: it leaves " + resolved);
  // The flux oscillates at the differences between the window's frequencies.
  if (!settings.lines.empty() && settings.probe_interval * window.width() > 1)
    reporter.warn(
        fmt::format("the energy through the lines is only an estimate from their samples, since "
                    "evolve.probe_interval is above {:.3g}, one over the window's width",
                    1 / window.width()));
}

void warn_of_unused_keys(const Json& table, const evolve::Settings& settings, Reporter& reporter) {
  for (const char* key : {"integrator", "dt", "precision"}) {
    if (const Json value = table.value(key, Json());
        !value.is_null() && value != "chebyshev" && value != "double")
      reporter.warn(
          fmt::format("evolve.{}: it has no effect on Maxwell's equations, whose step follows from "
                      "evolve.window",
                      key));
  }
  if (settings.tolerance != evolve::Settings().tolerance)
    reporter.warn(
        "evolve.tolerance: it has no effect on Maxwell's equations, whose accuracy follows from "
        "device.tolerance");
  const auto snapshots = table.at("snapshots").get<std::vector<double>>();
  if (std::ranges::any_of(snapshots, [&](double time) { return time > settings.until; }))
    reporter.warn(fmt::format("evolve.snapshots: the times after evolve.until = {:g} are left out",
                              settings.until));
}

}  // namespace

MaxwellCase make_maxwell_case(const Case& input) {
  Json table = input.resolved.at("evolve");
  if (input.imported)
    throw InputError("evolve.solver", "an imported model has no crystal for Maxwell's equations");
  Reporter quiet;
  HeldWarnings held(quiet);
  if (input.device)
    table["half_length"] = table["half_width"] =
        10000000;  // so that no key is refused for its domain
  transient::Setup setup{{}, to_evolve(table, input.resolved.at("wall")), {}};
  evolve::Settings& settings = setup.settings;
  if (!settings.envelope && settings.sources.empty())
    throw InputError("evolve", "nothing would move; add [evolve.envelope] or [[evolve.source]]");
  evolve::require_drive(settings);
  if (input.device) {
    describe_given_device(input, setup, held);
  } else {
    describe_lattice_device(input, setup);
  }
  warn_of_unused_keys(table, settings, held);
  setup.cells = setup.cells & settings.region.value_or(setup.cells);
  if (setup.cells.cells() == 0) throw InputError("evolve.region", "it lies outside the device");
  settings.field_samples =
      settings.field_samples.value_or(evolve::usual_field_samples(setup.cells.cells()));

  setup.window = choose_window(table, setup);
  check_against_window(setup, held);
  const tiles::Palette palette(setup.device);
  const transient::FerritePoles refuses_an_inaccurate_sum(palette, setup.window);
  check_currents_and_monitors("evolve", setup.device, transient::as_steady(setup), held);
  evolve::check_probe_interval(settings, kTwoPi * setup.window.high);
  validate_counts(settings);
  constexpr double kMostSteps = 1e9;
  if (settings.until * setup.window.width() > kMostSteps)
    throw InputError("evolve.until", "it would take more than 1e9 steps of Maxwell's equations");
  return {std::move(setup), std::move(held.texts)};
}

}  // namespace gyrowave::app
