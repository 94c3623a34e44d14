#include "gyrowave/app/case/strip_case.hpp"

#include <fmt/format.h>

#include <numeric>

#include "gyrowave/app/case/crystal_case.hpp"
#include "gyrowave/app/case/evolve_case.hpp"
#include "gyrowave/app/case/rod_case.hpp"
#include "gyrowave/app/schema/values.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/crystal/dispersion.hpp"
#include "gyrowave/strip/maxwell/plan.hpp"

namespace gyrowave::app {
namespace {

std::string layer_key(std::size_t layer, const char* name) {
  return fmt::format("strip.layer[{}].{}", layer, name);
}

/// The same crystal in a unit cell whose a₁ is `period`; empty if that is not a vector of its
/// lattice.
std::optional<crystal::Crystal> with_period(const crystal::Crystal& given, const Vec2& period) {
  constexpr double kTypedDigits = 2e-4;  // as for the symmetries of a crystal
  const Vec2 fraction = given.lattice.fraction(period);
  const Cell cell = Cell::nearest(fraction);
  if ((fraction - cell.vec()).norm() > kTypedDigits) return std::nullopt;
  crystal::Crystal result = given;
  // A cell that already has this a₁ stays, so that the user decides where the layer ends.
  if (cell == Cell{1, 0}) {
    result.lattice = {period, given.lattice.vectors().col(1)};
    return result;
  }
  const Index copies = std::gcd(cell.m, cell.n);
  const std::vector<Vec2> centres =
      given.rods.empty() ? std::vector<Vec2>{Vec2::Zero()} : given.rod_centres();
  const model::EdgeFrame frame(given.lattice, centres, {cell.m / copies, cell.n / copies});
  result.lattice = {period, frame.lattice().vectors().col(1)};
  result.rods.clear();
  for (std::size_t i = 0; i < given.rods.size(); ++i) {
    for (Index copy = 0; copy < copies; ++copy)
      result.rods.emplace_back(given.rods[i]).centre =
          frame.rods()[i] + period * static_cast<double>(copy) / static_cast<double>(copies);
  }
  return result;
}

crystal::Crystal layer_crystal(const Case& input, const Json& layer, const std::string& key) {
  crystal::Crystal main = input.walled_crystal();
  if (!layer.contains("crystal")) return main;
  const std::string name = crystal_name(input.resolved, layer["crystal"], key);
  Json table = input.resolved["crystals"][name];
  for (const char* shared : {"lattice_constant_mm", "frequency_ghz", "polarisation"}) {
    if (input.resolved["crystal"].contains(shared))
      table[shared] = input.resolved["crystal"][shared];
  }
  const crystal::Crystal given = to_crystal(table, "crystals." + name);
  if (given.background != main.background)
    throw InputError("crystals." + name + ".background",
                     "all the layers of a strip need that of [crystal]");
  validate_rods(given, "crystals." + name);
  const Vec2 period = main.lattice.vectors().col(0);
  if (std::optional<crystal::Crystal> turned = with_period(given, period)) return *turned;
  throw InputError(
      key, fmt::format("the strip repeats after ({:g}, {:g}), which is not a vector of the lattice "
                       "of \"{}\"; give [crystal] a cell whose a₁ is one of both",
                       period[0], period[1], name));
}

void validate_layers(const strip::Settings& settings) {
  if (settings.infinite && !settings.layers.empty())
    throw InputError("strip.half_width",
                     "a half-plane is of one crystal; leave out [[strip.layer]]");
  for (std::size_t i = 1; i < settings.layers.size(); ++i) {
    const double thinner = std::min(settings.layers[i - 1].crystal.lattice.spacing(1),
                                    settings.layers[i].crystal.lattice.spacing(1));
    if (settings.layers[i].offset[1] <= -thinner / 2)
      throw InputError(layer_key(i, "offset"), "the layers may overlap by less than half a row");
  }
}

}  // namespace

strip::Settings to_strip(const Case& input) {
  const Json& table = input.resolved.at("strip");
  const Json& wall = input.resolved.at("wall");
  using strip::Profiles;
  strip::Settings settings;
  settings.maxwell = table.at("solver") == "maxwell";
  settings.metal = wall.value("metal", 0.0);
  settings.resolution = optional<double>(table, "resolution");
  settings.infinite = table.at("half_width").is_string();
  if (!settings.infinite) settings.half_width = table["half_width"];
  settings.tolerance = table.value("tolerance", settings.tolerance);
  const std::string open = wall.value("open", "none");
  settings.open = {open == "bottom" || open == "both", open == "top" || open == "both"};
  Index rows = 0;
  for (const Json& layer : settings.maxwell ? items(table, "layer") : Json::array()) {
    settings.layers.push_back(
        {layer_crystal(input, layer, layer_key(settings.layers.size(), "crystal")),
         layer.at("rows"), to_point(layer.at("offset"))});
    rows += settings.layers.back().rows;
  }
  if (rows > 0) settings.half_width = rows / 2;
  const Json disorder = table.value("disorder", Json::object());
  settings.variation = {disorder.value("strength", 0.0), disorder.value("seed", Index{0}),
                        table.at("grading"), table.at("domain_wall")};
  // On a wide strip, nearly all rows of an edge mode are negligible, and would only fill the disk.
  constexpr Index kWidestStoredWhole = 1000;
  constexpr double kWideCutoff = 1e-10;
  settings.profiles.cutoff = table.value(
      "profile_cutoff",
      settings.infinite || settings.half_width > kWidestStoredWhole ? kWideCutoff : 0.0);
  settings.ranks_per_kx = optional<int>(table, "ranks_per_kx");
  settings.spectral_points = table.at("spectral_points");
  settings.broadening = optional<double>(table, "broadening");
  settings.surface_rows = table.at("surface_rows");
  settings.cut = to_cut(wall);
  if (const Json& kx = table.at("kx"); kx.is_array()) {
    settings.kx = kx.get<std::vector<double>>();
  } else {
    for (int i = 0; i < kx.get<int>(); ++i)
      settings.kx.push_back(kPi * (2 * i / kx.get<double>() - 1));
  }
  if (table.contains("window")) settings.window = to_interval(table["window"]);
  settings.profiles.which = choice<Profiles>(
      table.at("profiles"),
      {{"all", Profiles::kAll}, {"edge", Profiles::kEdge}, {"none", Profiles::kNone}});
  settings.census = table.at("census");
  return settings;
}

void validate_full_wave(const Case& input, Reporter& reporter) {
  if (!input.strip || !input.strip->maxwell) {
    for (const char* key :
         {"/strip/resolution", "/strip/tolerance", "/strip/layer", "/wall/open"}) {
      std::string name = key + 1;
      std::ranges::replace(name, '/', '.');
      if (!input.resolved.value(Json::json_pointer(key), Json()).empty())
        throw InputError(name, "this setting needs strip.solver = \"maxwell\"");
    }
    return;
  }
  const strip::Settings& settings = *input.strip;
  const bool is_open = settings.open[0] || settings.open[1];
  if (!input.metal && !(settings.open[0] && settings.open[1]))
    throw InputError(
        "wall.metal",
        "is missing; each side of a full-wave strip is metal, unless wall.open names it");
  if (is_open && input.evolve) throw InputError("wall.open", "[evolve] has no open sides");
  if (settings.kx.empty()) throw InputError("strip.kx", "the list is empty");
  if (settings.variation.is_scaled())
    throw InputError("strip.solver",
                     "a full-wave strip has no disorder or grading; use [[strip.layer]]");
  if (settings.variation.domain_wall)
    throw InputError(
        "strip.domain_wall",
        "in a full-wave strip, give the crystal of the opposite bias a [[strip.layer]]");
  if (!settings.window || settings.window->low < 0)
    throw InputError("strip.window", "a full-wave strip needs one, of frequencies from 0 upwards");
  validate_layers(settings);
  const strip::Plan plan = strip::Plan::of(input.walled_crystal(), settings);
  if (plan.is_dispersive() && settings.window->low <= 0)
    throw InputError("strip.window", "with a dispersive ferrite it must start above 0");
  require_regular_window("strip.window", plan.singular_frequencies(), *settings.window,
                         LaboratoryUnits::of(input.resolved).ghz_per_unit());
  for (const strip::Layer& layer : plan.layers) {
    crystal::require_positive_mu_tilde("strip.window", layer.crystal, *settings.window);
    require_long_waves("strip.window", layer.crystal, settings.window->high, settings.metal);
    require_one_row("crystal.rod", layer.crystal);
  }
  if (is_open && std::ranges::none_of(settings.kx, [&](double kx) {
        return plan.highest_bound_frequency(kx) > settings.window->low;
      }))
    reporter.warn(
        "strip.window lies above the light line at every kx, so an open strip has no bound mode in "
        "it");
}

}  // namespace gyrowave::app
