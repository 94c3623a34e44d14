#include "gyrowave/app/case/strip_case.hpp"

#include <fmt/format.h>

#include "gyrowave/app/case/evolve_case.hpp"
#include "gyrowave/app/schema/values.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::app {

strip::Settings to_strip(const Json& table, const Json& wall) {
  using strip::Profiles;
  strip::Settings settings;
  settings.maxwell = table.at("solver") == "maxwell";
  settings.metal = wall.value("metal", 0.0);
  settings.resolution = optional<double>(table, "resolution");
  settings.infinite = table.at("half_width").is_string();
  if (!settings.infinite) settings.half_width = table["half_width"];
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

}  // namespace gyrowave::app
