#include "gyrowave/app/case/bands_case.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "gyrowave/app/schema/values.hpp"
#include "gyrowave/bands/band_sets.hpp"
#include "gyrowave/bands/rotation.hpp"
#include "gyrowave/core/error.hpp"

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

void validate_resolution(const Case& input) {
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
  bands::check_band_sets(settings, input.crystal.lattice,
                         input.imported ? input.imported->orbitals() : settings.count,
                         input.imported.has_value());
  if (input.imported) {
    bands::refuse_rotation_of_model(settings);
  } else if (settings.rotation_eigenvalues) {
    bands::choose_rotation(input.crystal, settings.rotation_centre);
  }
}

}  // namespace gyrowave::app
