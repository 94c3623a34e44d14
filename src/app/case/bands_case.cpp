#include "gyrowave/app/case/bands_case.hpp"

#include <fmt/format.h>

#include "gyrowave/app/schema/values.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::app {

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

}  // namespace gyrowave::app
