#include "gyrowave/app/case/steady_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <span>

#include "gyrowave/app/case/rod_case.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/crystal/crystal.hpp"
#include "gyrowave/device/placement.hpp"

namespace gyrowave::app {
namespace {

/// A point that the user has placed.
struct PlacedPoint {
  std::string table;  // such as steady.source[0]
  Vec2 at;

  std::string key() const { return table + ".at"; }
};

std::string point_text(const Vec2& r) { return fmt::format("({:g}, {:g})", r[0], r[1]); }

/// Appends the points of a repeated table, such as steady.source.
template <class Item, class Position = std::identity>
void add_placed(const std::string& table, const std::vector<Item>& list,
                std::vector<PlacedPoint>& points, Position position = {}) {
  for (std::size_t i = 0; i < list.size(); ++i)
    points.push_back({fmt::format("{}[{}]", table, i), std::invoke(position, list[i])});
}

void require_drive(const steady::Settings& settings) {
  if (settings.excitations() == 0 && settings.ldos.empty())
    throw InputError("steady",
                     "nothing drives the device; add [[steady.source]], [[steady.antenna]] or "
                     "[[steady.ldos]]");
  if (settings.excitations() == 0 && (!settings.probes.empty() || !settings.lines.empty()))
    throw InputError(settings.probes.empty() ? "steady.line[0]" : "steady.probe[0]",
                     "there is no field to record without a source or an antenna");
  const auto is_off = [](const steady::Source& source) { return source.current == 0.0; };
  if (!settings.sources.empty() && std::ranges::all_of(settings.sources, is_off))
    throw InputError("steady.source[0].amplitude",
                     "every source has the amplitude 0, so there is no field");
}

void require_in_device(const std::string& key, const Vec2& r, const device::Box& box) {
  if (!box.grown(device::kOnOutline).contains(r)) throw InputError(key, outside_text(r, box));
}

/// The distance of a point in the box from the side at this end of this axis.
double distance_from_side(const Vec2& r, const device::Box& box, int axis, int end) {
  return end == 0 ? r[axis] - box[axis].low : box[axis].high - r[axis];
}

/// For a source, an antenna or an LDOS point, each of which is solved as a line current.
void require_room_for_current(const PlacedPoint& point, const device::Device& device) {
  require_in_device(point.key(), point.at, device.box);
  const std::string fault =
      device.te ? "; move it clear of the metal" : ", where a current gives no field";
  for (std::size_t i = 0; i < device.metals.size(); ++i) {
    const double distance = device.metals[i].distance(point.at);
    if (distance >= kSmallestFeature) continue;
    throw InputError(
        point.key(),
        fmt::format("{} is {} device.metal[{}]{}", point_text(point.at),
                    distance < -device::kOnOutline ? "in" : "on the surface of", i, fault));
  }
  for (const int axis : {0, 1}) {
    for (const int end : {0, 1}) {
      if (distance_from_side(point.at, device.box, axis, end) >= kSmallestFeature) continue;
      throw InputError(
          point.key(),
          point_text(point.at) +
              (device.sides[axis][end] == device::Boundary::kOpen
                   ? " is on a side of the device; move it inside, or make the device larger"
                   : " is on the metal at a side of the device" + fault));
    }
  }
}

/// Throws InputError if the segment from a to b, which may be a point, meets one of the currents.
void require_finite_field(const std::string& key, const Vec2& a, const Vec2& b,
                          std::span<const PlacedPoint> currents) {
  for (const PlacedPoint& current : currents) {
    if (device::distance_to_segment(current.at, a, b) >= kSmallestFeature) continue;
    throw InputError(key, fmt::format("it {} {} at {}, where the field is infinite",
                                      a == b ? "is on" : "passes through", current.table,
                                      point_text(current.at)));
  }
}

void check_probe(const PlacedPoint& probe, const device::Device& device,
                 const std::vector<PlacedPoint>& currents) {
  require_in_device(probe.key(), probe.at, device.box);
  for (std::size_t i = 0; i < device.metals.size(); ++i) {
    if (device.metals[i].distance(probe.at) < -device::kOnOutline)
      throw InputError(probe.key(), fmt::format("{} is in device.metal[{}], where the field is 0",
                                                point_text(probe.at), i));
    if (device.te && device.metals[i].distance(probe.at) < kSmallestFeature)
      throw InputError(probe.key(), fmt::format("{} is on the surface of device.metal[{}], where H "
                                                "jumps to 0; move it at least {:g} away",
                                                point_text(probe.at), i, kSmallestFeature));
  }
  require_finite_field(probe.key(), probe.at, probe.at, currents);
}

void check_power_line(const std::string& key, const steady::Line& line, const device::Box& box,
                      const std::vector<PlacedPoint>& currents) {
  require_in_device(key + ".from", line.from, box);
  require_in_device(key + ".to", line.to, box);
  if ((line.to - line.from).norm() < kSmallestFeature)
    throw InputError(key, "from and to are the same point");
  require_finite_field(key, line.from, line.to, currents);
}

/// Warns of the first of the points that lies in an absorbing layer.
void warn_of_absorbed_points(const std::vector<PlacedPoint>& points, const device::Device& device,
                             Reporter& reporter) {
  for (const PlacedPoint& point : points) {
    for (const int axis : {0, 1}) {
      for (const int end : {0, 1}) {
        if (device.sides[axis][end] != device::Boundary::kAbsorbing ||
            distance_from_side(point.at, device.box, axis, end) >=
                device.absorber.depth - device::kOnOutline)
          continue;
        return reporter.warn(fmt::format(
            "{}: {} lies in an absorbing layer, of depth {:g}, which damps the field there",
            point.key(), point_text(point.at), device.absorber.depth));
      }
    }
  }
}

/// With Polder's formulas and no loss, μ = 0 at √(f₀(f₀ + fₘ)), and μ² = κ² at f₀ + fₘ. Between f₀
/// and f₀ + fₘ the smaller of μ ± κ is negative, so on the flank of a super-Gaussian it passes
/// through 0. `gigahertz` are the frequencies, ascending, at which the rod's μ and κ are taken.
void refuse_singular_ferrite(const device::Rod& rod, const device::Ferrite& ferrite,
                             std::span<const double> gigahertz) {
  constexpr double kSame = 1e-8;  // relative; a safe margin above the rounding of a change of unit
  const double f0 = crystal::kGigahertzPerOersted * std::abs(ferrite.bias_oe);
  const double top = f0 + crystal::kGigahertzPerOersted * ferrite.saturation_gauss;
  const auto refuse_between = [&](double low, double high, const char* fault, const char* remedy) {
    const auto found = std::ranges::lower_bound(gigahertz, low * (1 - kSame));
    if (found == gigahertz.end() || *found > high * (1 + kSame)) return;
    throw InputError(ferrite.frozen_ghz ? "crystal.frequency_ghz" : "steady.frequencies",
                     fmt::format("at {:.9g} GHz the ferrite rod at {} {}, where the equation is "
                                 "singular; give it a linewidth_oe, or {}",
                                 *found, point_text(rod.shape.centre), fault, remedy));
  };
  if (rod.smooth)
    refuse_between(f0, top, "is a super-Gaussian that passes through μ² = κ²",
                   "a sharp surface with profile = \"cylinder\"");
  const double zero = std::sqrt(f0 * top);
  refuse_between(zero, zero, "has μ = 0", "move the frequency");
  refuse_between(top, top, "has μ² = κ²", "move the frequency");
}

void refuse_singular_frequencies(const device::Device& device, const steady::Settings& settings) {
  std::vector<double> gigahertz;
  for (const device::Rod& rod : device.rods) {
    const std::optional<device::Ferrite>& ferrite = rod.substance.ferrite;
    if (!ferrite || ferrite->linewidth_oe > 0) continue;
    if (gigahertz.empty()) {  // the ferrites of a case share their units
      gigahertz = settings.frequencies;
      for (double& frequency : gigahertz)
        frequency = ferrite->frozen_ghz.value_or(frequency * ferrite->ghz_per_unit);
      std::ranges::sort(gigahertz);
    }
    refuse_singular_ferrite(rod, *ferrite, gigahertz);
  }
}

}  // namespace

void check_steady(const device::Device& device, const steady::Settings& settings,
                  Reporter& reporter) {
  require_drive(settings);
  check_currents_and_monitors("steady", device, settings, reporter);
  refuse_singular_frequencies(device, settings);
}

void check_currents_and_monitors(const std::string& stage, const device::Device& device,
                                 const steady::Settings& settings, Reporter& reporter) {
  std::vector<PlacedPoint> currents;
  add_placed(stage + ".source", settings.sources, currents, &steady::Source::at);
  add_placed(stage + ".antenna", settings.antennas, currents, &steady::Antenna::at);
  std::vector<PlacedPoint> points = currents;
  add_placed(stage + ".ldos", settings.ldos, points);
  for (const PlacedPoint& point : points) require_room_for_current(point, device);
  // Sources may share a point, but an antenna also measures the field of the other currents.
  for (std::size_t i = settings.sources.size(); i < currents.size(); ++i)
    require_finite_field(currents[i].key(), currents[i].at, currents[i].at,
                         std::span(currents).first(i));

  const std::size_t first_probe = points.size();
  add_placed(stage + ".probe", settings.probes, points);
  for (const PlacedPoint& probe : std::span(points).subspan(first_probe))
    check_probe(probe, device, currents);
  for (std::size_t i = 0; i < settings.lines.size(); ++i)
    check_power_line(fmt::format("{}.line[{}]", stage, i), settings.lines[i], device.box, currents);
  warn_of_absorbed_points(points, device, reporter);
}

std::string outside_text(const Vec2& r, const device::Box& box) {
  return fmt::format(
      "({:.10g}, {:.10g}) lies outside the device, which covers x = [{:g}, {:g}] and y = [{:g}, "
      "{:g}]",
      r[0], r[1], box.x.low, box.x.high, box.y.low, box.y.high);
}

}  // namespace gyrowave::app
