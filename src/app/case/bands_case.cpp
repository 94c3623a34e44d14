#include "gyrowave/app/case/bands_case.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "gyrowave/app/case/crystal_case.hpp"
#include "gyrowave/app/case/rod_case.hpp"
#include "gyrowave/app/schema/values.hpp"
#include "gyrowave/bands/band_sets.hpp"
#include "gyrowave/bands/rotation.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/crystal/dispersion.hpp"

namespace gyrowave::app {
namespace {

/// The value of a key that holds one list of bands, or several.
std::vector<bands::BandSet> to_band_sets(const Json& table, const char* name) {
  Json lists = items(table, name);
  if (!lists.empty() && !lists.front().is_array()) lists = Json::array({lists});
  std::vector<bands::BandSet> sets;
  for (const Json& list : lists) {
    auto numbers = list.get<std::vector<Index>>();
    std::ranges::sort(numbers);
    const auto skips = [](Index band, Index next) { return next != band + 1; };
    if (numbers.empty() || std::ranges::adjacent_find(numbers, skips) != numbers.end()) {
      throw InputError(
          std::string("bands.") + name,
          fmt::format("{} is not a set of consecutive bands; name each band once, as in "
                      "[1, 2, 3], or give several sets, as in [[1], [3]]",
                      list.dump()));
    }
    sets.push_back({numbers.front(), numbers.back()});
  }
  return sets;
}

/// Null if they can solve the crystal.
const char* why_not_plane_waves(const crystal::Crystal& crystal) {
  if (crystal.is_dispersive()) return "need the ferrite frozen, at a crystal.frequency_ghz";
  return crystal::has_positive_permeability(crystal) ? nullptr : "need μ > |κ|";
}

void validate_dispersion(const Case& input) {
  const crystal::Crystal& crystal = input.crystal;
  const crystal::Medium medium = input.bands ? input.bands->medium : crystal::Medium::kMagnetized;
  if (crystal.is_dispersive() && medium != crystal::Medium::kMagnetized)
    throw InputError(
        "bands.medium",
        "only \"magnetized\" has dispersion; for the others give crystal.frequency_ghz");
  const auto has_no_waves = [](const crystal::Rod& rod) { return rod.material.mu_tilde() < 0; };
  if (medium == crystal::Medium::kReference && std::ranges::any_of(crystal.rods, has_no_waves))
    throw InputError("bands.medium", "the reference medium needs μ̃ > 0");
  const std::optional<Interval>& window = input.demand.window;
  if (!window) {
    if (input.demand.known_frequencies(crystal).high > 0) return;
    throw InputError("bands.window",
                     "is missing; without a bias, a ferrite's modes pile up at zero frequency");
  }
  if (!crystal.is_dispersive())
    throw InputError("bands.window",
                     "it is for a dispersive crystal; for this one give bands.count");
  require_regular_window("bands.window", crystal::singular_frequencies(crystal), *window,
                         LaboratoryUnits::of(input.resolved).ghz_per_unit());
  crystal::require_positive_mu_tilde("bands.window", crystal, *window);
  require_long_waves("bands.window", crystal::frozen_at(crystal, window->high), window->high, 0);
}

}  // namespace

bands::Settings to_bands(const Json& table) {
  using crystal::Medium;
  bands::Settings settings;
  settings.count = table.at("count");
  settings.mesh = table.at("mesh");
  for (const Json& k : table.at("points")) settings.points.push_back(to_point(k));
  settings.medium = choice<Medium>(table.at("medium"), {{"magnetized", Medium::kMagnetized},
                                                        {"reference", Medium::kReference},
                                                        {"unmagnetized", Medium::kUnmagnetized}});
  settings.path_points = table.at("path_points");
  settings.wilson_bands = to_band_sets(table, "wilson_bands");
  settings.valley_bands = to_band_sets(table, "valley_bands");
  if (table.contains("rotation_centre"))
    settings.rotation_centre = to_point(table["rotation_centre"]);
  settings.rotation_eigenvalues =
      table.value("rotation_eigenvalues", settings.rotation_centre.has_value());
  return settings;
}

bands::Demand to_demand(const Json& table) {
  using bands::Method;
  bands::Demand demand{
      optional<double>(table, "resolution"), optional<double>(table, "tolerance"),
      choice<Method>(table.value("solver", Json("auto")), {{"auto", Method::kAutomatic},
                                                           {"plane-waves", Method::kPlaneWaves},
                                                           {"tiles", Method::kTiles}})};
  if (table.contains("window")) demand.window = to_interval(table["window"]);
  return demand;
}

void validate_resolution(const Case& input) {
  if (!input.bands && !input.model) return;
  validate_dispersion(input);
  const char* reason = why_not_plane_waves(input.crystal);
  if (input.model && input.model->method == model::Method::kPerturbative) {
    if (reason != nullptr)
      throw InputError(
          "model.method",
          fmt::format(
              "the perturbative model is made of plane waves, which {}; take the stable model",
              reason));
    if (input.demand.method == bands::Method::kTiles)
      throw InputError("bands.solver", "the perturbative model is made of plane waves");
  }
  if (reason != nullptr && input.demand.method == bands::Method::kPlaneWaves)
    throw InputError("bands.solver", fmt::format("plane waves {}; leave this key out", reason));
  if (input.demand.cutoff && input.demand.uses_tiles(input.crystal))
    throw InputError("bands.resolution",
                     "it is the cutoff of plane waves, and this crystal is solved on "
                     "tiles; give bands.tolerance instead");
  if (!input.demand.cutoff) return;
  const double waves = bands::plane_wave_count(input.crystal.lattice, *input.demand.cutoff);
  const Index wanted =
      std::max(input.bands ? input.bands->count : 0, input.model ? input.model->orbitals : 0);
  // A safe margin: the iterative eigensolver needs several times as many plane waves as bands.
  constexpr double kLeastWaves = 40;
  constexpr double kWavesPerBand = 8;
  const double fewest = kLeastWaves + kWavesPerBand * static_cast<double>(wanted);
  if (waves < fewest || waves > bands::kMostPlaneWaves) {
    throw InputError(
        "bands.resolution",
        fmt::format("{:g} gives about {:.0f} plane waves; this case needs from {:.0f} to {:.0f}",
                    *input.demand.cutoff, waves, fewest, bands::kMostPlaneWaves));
  }
}

void validate_topology(const Case& input) {
  if (!input.bands) return;
  const bands::Settings& settings = *input.bands;
  if (input.imported && (input.demand.window || input.demand.method != bands::Method::kAutomatic))
    throw InputError(input.demand.window ? "bands.window" : "bands.solver",
                     "it is for a crystal, and not for an imported model");
  // How many bands a window has is not known yet.
  const Index count = input.demand.window ? std::numeric_limits<Index>::max() : settings.count;
  bands::check_band_sets(settings, input.crystal.lattice,
                         input.imported ? input.imported->orbitals() : count,
                         input.imported.has_value());
  if (input.imported) {
    bands::refuse_rotation_of_model(settings);
  } else if (settings.rotation_eigenvalues) {
    bands::choose_rotation(input.crystal, settings.rotation_centre);
  }
}

}  // namespace gyrowave::app
