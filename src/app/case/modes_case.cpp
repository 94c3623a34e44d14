#include "gyrowave/app/case/modes_case.hpp"

#include <fmt/format.h>

#include "gyrowave/app/case/crystal_case.hpp"
#include "gyrowave/app/case/device_case.hpp"
#include "gyrowave/app/case/evolve_case.hpp"
#include "gyrowave/app/case/rod_case.hpp"
#include "gyrowave/app/schema/values.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/modes/device/cost.hpp"
#include "gyrowave/modes/device/slices.hpp"

namespace gyrowave::app {
namespace {

void require_closed_device(const device::Device& device) {
  constexpr std::array<std::array<const char*, 2>, 2> kSides{
      {{"left", "right"}, {"bottom", "top"}}};
  for (const int axis : {0, 1}) {
    for (const int end : {0, 1}) {
      const device::Boundary side = device.sides[axis][end];
      if (side == device::Boundary::kMetal) continue;
      throw InputError(
          "device.boundary",
          fmt::format("[modes] needs a closed device, but the {} side is {}; set boundary = "
                      "\"metal\", or look for "
                      "peaks of [[steady.ldos]]",
                      kSides[axis][end], side == device::Boundary::kOpen ? "open" : "absorbing"));
    }
  }
}

void refuse_false_modes(const device::Device& device, Interval window, double ghz_per_unit) {
  for (const Interval range : modes::frequencies_of_false_modes(device)) {
    if (range.low < window.high && window.low < range.high)
      throw InputError(
          "modes.window",
          fmt::format("from {:.4g} to {:.4g} ({:.4g} to {:.4g} GHz) a ferrite's permeability is "
                      "negative, and any mesh has false modes on its surface; keep the window "
                      "outside that range, or look for peaks of [[steady.ldos]]",
                      range.low, range.high, range.low * ghz_per_unit, range.high * ghz_per_unit));
  }
}

/// Refuses a window that is too high for the tiles, or that surely holds too many modes.
void require_moderate_window(const device::Device& device, Interval window) {
  constexpr double kMostWavelengths =
      8;  // in a rod's radius or between rods; as for a crystal's tiles
  constexpr double kLeastFrequency = 1e-6;  // a safe margin, which catches a wrong unit
  if (window.high < kLeastFrequency)
    throw InputError("modes.window", fmt::format("it must reach above {:g}; frequencies are ωa/2πc",
                                                 kLeastFrequency));
  // A narrow window may lie in a gap. Unless it has a hundred times too many, only the inertia can
  // tell.
  const double limit =
      static_cast<double>(modes::kMostDeviceModes) * (modes::is_wider_than_gaps(window) ? 1 : 100);
  if (const double count = modes::weyl_count(device, window); count > limit)
    throw InputError(
        "modes.window",
        fmt::format(
            "it holds about {:.1e} modes, and the limit is {}; make it narrower. Frequencies "
            "are ωa/2πc, or GHz in window_ghz",
            count, modes::kMostDeviceModes));
  double longest =
      device.filling ? std::sqrt(device.background * device.filling->lattice.area()) : 0;
  for (const device::Rod& rod : device.rods) {
    const double index = rod.substance.without_loss().at(window.high).index();
    if (rod.shape.reach() < std::min(device.box.x.width(), device.box.y.width()))
      longest = std::max(longest, rod.shape.reach() * index);
  }
  if (!(window.high * longest <= kMostWavelengths))
    throw InputError("modes.window",
                     fmt::format("at {:g} a rod or a cell is {:.3g} wavelengths long, and the "
                                 "limit is {:g}; frequencies are ωa/2πc",
                                 window.high, window.high * longest, kMostWavelengths));
}

/// The key `fields`, where one field has so many complex numbers.
Index fields_to_store(const Json& table, double numbers) {
  constexpr double kUsualBytes = 2e8;  // quick to write and to copy; the key's help text quotes it
  return table.value("fields",
                     std::max<Index>(std::lround(kUsualBytes / (sizeof(Complex) * numbers)), 1));
}

steady::MapGrid to_mode_grid(const Json& table, const device::Device& device, Interval window) {
  // The help text of map_resolution quotes the first three. They are below those of [steady],
  // because there are many more fields.
  constexpr double kPixelsPerLength = 20;
  constexpr double kPixelsPerWavelength = 20;
  constexpr double kUsualMostPixels = 2.5e5;
  constexpr double kMostPixels = 1e7;  // a safe margin; the tiles may hold 1 kB for each
  const Vec2 size(device.box.x.width(), device.box.y.width());
  double usual = std::min(
      std::max(kPixelsPerLength, kPixelsPerWavelength * window.high * std::sqrt(device.background)),
      std::sqrt(kUsualMostPixels / size.prod()));
  if (usual > 1)
    usual = std::floor(usual);  // so that the cells of a square crystal have their pixels alike
  const Vec2 pixels = (table.value("map_resolution", usual) * size).array().round().max(1.0);
  if (pixels.prod() > kMostPixels)
    throw InputError(
        "modes.map_resolution",
        fmt::format("it gives {:.2g} pixels, and the limit is {:g}", pixels.prod(), kMostPixels));
  return {device.box, std::lround(pixels[0]), std::lround(pixels[1])};
}

void complete_for_device(const Case& input, ModesCase& given) {
  const Json& table = input.resolved.at("modes");
  const device::Device& device = input.device->device;
  modes::DeviceSettings& settings = given.settings;
  if (table.value("invariant", false) || table.contains("invariant_at"))
    throw InputError(table.contains("invariant_at") ? "modes.invariant_at" : "modes.invariant",
                     "only the lattice model has an invariant, and this case has a [device]");
  require_closed_device(device);
  const double ghz_per_unit = LaboratoryUnits::of(input.resolved).ghz_per_unit();
  require_regular_window("modes.window", modes::singular_frequencies(device), settings.window,
                         ghz_per_unit);
  refuse_false_modes(device, settings.window, ghz_per_unit);
  require_moderate_window(device, settings.window);
  settings.tolerance = table.value("tolerance", settings.tolerance);
  const steady::MapGrid grid = to_mode_grid(table, device, settings.window);
  settings.fields = fields_to_store(table, static_cast<double>(grid.columns * grid.rows));
  if (settings.fields > 0) settings.grid = grid;
}

void complete_for_lattice(const Case& input, ModesCase& given) {
  const Json& table = input.resolved.at("modes");
  for (const std::string key : {"tolerance", "map_resolution"}) {
    if (table.contains(key))
      throw InputError("modes." + key, "it is for a [device], and this case has the lattice model");
  }
  if (input.imported)
    throw InputError("modes", "an imported model serves only [bands], [model] and [strip]");
  if (input.model.value().method != model::Method::kStable)
    throw InputError("model.method",
                     "[modes] needs \"stable\"; the other model is not Hermitian, so its modes "
                     "cannot be counted");

  const Json& evolve = input.resolved.at("evolve");
  const Json& wall = input.resolved.at("wall");
  if (wall.value("open", "none") != "none")
    throw InputError("wall.open", "[modes] needs closed walls");
  given.domain = to_domain(evolve, wall);
  const double cells =
      Cell{2 * given.domain->half_length + 1, 2 * given.domain->half_width + 1}.vec().prod();
  given.settings.fields =
      fields_to_store(table, cells * static_cast<double>(input.model->orbitals));
  constexpr double kAffordableCells =
      5000;  // a minute or two; the help text of `invariant` quotes it
  if (table.value("invariant", cells <= kAffordableCells || table.contains("invariant_at")))
    given.invariant_at = table.value("invariant_at", given.settings.window.middle());
  const crystal::Crystal walled = input.walled_crystal();
  evolve::require_effects(*given.domain, walled.lattice, walled.rod_centres());
  if (evolve.at("loss") != 0 || evolve.contains("absorber"))
    given.warnings.emplace_back(
        "evolve.loss and [evolve.absorber] are ignored here: the modes are those of the closed "
        "domain without loss");
}

}  // namespace

ModesCase make_modes_case(const Case& input) {
  const Json& table = input.resolved.at("modes");
  ModesCase given{{to_interval(table.at("window"))}};
  (input.device ? complete_for_device : complete_for_lattice)(input, given);
  return given;
}

Json domain_keys(const Json& evolve) {
  Json keys = Json::object();
  for (const char* name : {"half_length", "half_width", "periodic", "disorder", "defect"}) {
    if (evolve.contains(name)) keys[name] = evolve[name];
  }
  return keys;
}

}  // namespace gyrowave::app
