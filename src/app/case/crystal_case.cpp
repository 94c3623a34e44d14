#include "gyrowave/app/case/crystal_case.hpp"

#include <fmt/format.h>

#include "gyrowave/app/case/rod_case.hpp"
#include "gyrowave/app/schema/values.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/device/crystal_rod.hpp"
#include "gyrowave/model/wall.hpp"

namespace gyrowave::app {
namespace {

/// A ferrite's ε, and its μ and κ if it is frozen. `key` names the rod.
crystal::Material ferrite_material(const Json& rod, const crystal::Ferrite& ferrite,
                                   const std::string& key) {
  if (!ferrite.frozen_ghz) return {rod.at("epsilon")};
  const crystal::Material m = crystal::ferrite(rod.at("epsilon"), ferrite.bias_oe,
                                               ferrite.saturation_gauss, *ferrite.frozen_ghz);
  // μ diverges at the ferromagnetic resonance. This is also the limit of the key `mu`.
  constexpr double kLargestMu = 1e4;
  const bool is_resonant = !(std::abs(m.mu) < kLargestMu);
  const bool is_singular =
      !Interval{1 / kLargestMu, 10 * kLargestMu}.contains(std::abs(m.mu_tilde()));
  const bool is_smooth = rod.at("profile") == "super-gaussian";
  if (!is_resonant && (m.mu > std::abs(m.kappa) || (!is_singular && !is_smooth))) return m;
  const char* cause = "the equation is singular there";
  if (is_resonant) {
    cause = "it is at its resonance";
  } else if (is_smooth && m.mu_tilde() <= 0) {
    cause = "with μ̃ ≤ 0 a super-Gaussian is singular on its flank, so it needs a sharp surface";
  } else if (is_smooth) {
    cause = "a super-Gaussian then passes through μ² = κ², so it needs a sharp surface";
  }
  throw InputError(
      key + ".bias_oe",
      fmt::format("at {:g} GHz this ferrite has μ = {:.4g}, κ = {:.4g} and μ̃ = {:.4g}: {}. Change "
                  "the bias or crystal.frequency_ghz",
                  *ferrite.frozen_ghz, m.mu, m.kappa, m.mu_tilde(), cause));
}

crystal::Rod to_periodic_rod(const Json& rod, const crystal::Material& material,
                             const std::string& key) {
  crystal::Rod result = device::to_crystal_rod(to_rod_shape(rod, key), material);
  if (rod.at("profile") == "super-gaussian") result.profile = crystal::Profile::kSuperGaussian;
  return result;
}

const char* size_key_of(const crystal::Rod& rod) {
  return rod.is_round() ? "radius" : rod.is_polygon() ? "corners" : "radii";
}

}  // namespace

crystal::Crystal to_crystal(const Json& table, const std::string& name) {
  crystal::Crystal result;
  result.lattice = to_lattice(table, name);
  result.background = table.at("background");
  result.te = table.value("polarisation", "tm") == "te";
  for (const Json& rod : items(table, "rod")) {
    const std::string key = fmt::format("{}.rod[{}]", name, result.rods.size());
    const double gyration = checked_gyration(rod, key, result.te);
    const std::optional<crystal::Ferrite> ferrite =
        to_ferrite(rod, key, LaboratoryUnits::of({{"crystal", table}}));
    const crystal::Material material =
        result.te
            ? crystal::te_material(rod.at("epsilon"), rod.at("mu"), gyration, result.background)
        : ferrite ? ferrite_material(rod, *ferrite, key)
                  : crystal::Material{rod.at("epsilon"), rod.at("mu"), rod.at("kappa")};
    result.rods.push_back(to_periodic_rod(rod, material, key));
    result.rods.back().loss_tangent = rod.value("loss_tangent", 0.0);
    result.rods.back().ferrite = ferrite;
  }
  return result;
}

void require_near_origin(const std::string& key, const Lattice& lattice, const Vec2& centre) {
  constexpr double kMostCells = 2;  // a safe margin for any choice of the unit cell
  if (lattice.fraction(centre).lpNorm<Eigen::Infinity>() > kMostCells)
    throw InputError(key, "it must lie within two cells of the origin");
}

void validate_rods(const crystal::Crystal& crystal, const std::string& name) {
  for (std::size_t i = 0; i < crystal.rods.size(); ++i) {
    const crystal::Rod& rod = crystal.rods[i];
    const std::string prefix = fmt::format("{}.rod[{}].", name, i);
    if (!rod.ferrite) refuse_singular_constants(device::to_device_rod(rod), prefix + "kappa");
    require_near_origin(prefix + "centre", crystal.lattice, rod.centre);
    if (rod.radius > crystal.lattice.vectors().colwise().norm().maxCoeff()) {
      throw InputError(prefix + size_key_of(rod),
                       fmt::format("{:g} is larger than the cell; lengths are in lattice constants",
                                   rod.radius));
    }
  }
  // Sampling throws InputError where overlapping rods add up to ε ≤ 0 or μ ≤ |κ|. A coarse grid is
  // quick, and finds most such cases before any work.
  constexpr Index kSamples = 48;
  crystal.sample(kSamples, kSamples);
}

void validate_crystal(const Case& input) {
  const crystal::Crystal& crystal = input.crystal;
  const bool uses_tiles = input.demand.uses_tiles(crystal) || (!input.bands && !input.model);
  for (std::size_t i = 0; i < crystal.rods.size() && !input.demand.cutoff; ++i) {
    const crystal::Rod& rod = crystal.rods[i];
    const double waves =
        bands::plane_wave_count(crystal.lattice, bands::first_cutoff({crystal.lattice, {rod}}, 1));
    if (uses_tiles ? rod.half_width() >= kSmallestFeature : waves <= bands::kMostPlaneWaves)
      continue;
    throw InputError(
        fmt::format("crystal.rod[{}].{}", i, size_key_of(rod)),
        fmt::format(
            "{}{:g} is too thin for {}", rod.is_round() ? "" : "a half width of ", rod.half_width(),
            uses_tiles
                ? fmt::format("the tiles, which need {:g}", kSmallestFeature)
                : fmt::format("the {:g} plane waves that are allowed", bands::kMostPlaneWaves)));
  }
  validate_rods(crystal, "crystal");
}

void require_one_row(const std::string& key, const crystal::Crystal& crystal) {
  if (!crystal.rods.empty() &&
      model::outermost_rods(crystal.lattice, crystal.rod_centres(), 1).width() >= 1)
    throw InputError(
        key,
        "the rods of the cell spread over more than a row; move them closer, or set wall.edge");
}

void require_regular_window(const std::string& key, const std::vector<Interval>& singular,
                            Interval window, double ghz_per_unit) {
  for (const Interval range : singular) {
    if (range.low < window.high && window.low < range.high)
      throw InputError(
          key,
          fmt::format("it meets the range from {:.4g} to {:.4g} ({:.4g} to {:.4g} GHz), in which a "
                      "ferrite has "
                      "infinitely many modes or makes the equation singular; keep it on one side",
                      range.low, range.high, range.low * ghz_per_unit, range.high * ghz_per_unit));
  }
}

void require_long_waves(const std::string& key, const crystal::Crystal& crystal, double frequency,
                        double length) {
  constexpr double kMostWavelengths =
      8;  // a tile that holds more would need thousands of functions
  double longest =
      std::sqrt(crystal.background) *
      std::max({crystal.lattice.vectors().col(0).norm(), crystal.lattice.spacing(1), length});
  for (const crystal::Rod& rod : crystal.rods)
    longest = std::max(
        longest, rod.radius * std::sqrt(rod.material.epsilon * std::abs(rod.material.mu_tilde())));
  if (frequency * longest > kMostWavelengths)
    throw InputError(
        key, fmt::format("the tiles of this crystal reach up to {:.3g}; frequencies are ωa/2πc",
                         kMostWavelengths / longest));
}

void warn_of_ignored_loss(const Case& input, Reporter& reporter) {
  if (!input.bands && !input.model) return;
  const Json rods = input.resolved.value("/crystal/rod"_json_pointer, Json::array());
  for (std::size_t i = 0; i < rods.size(); ++i) {
    for (const char* key : {"linewidth_oe", "loss_tangent"}) {
      if (rods[i].value(key, 0.0) == 0) continue;
      return reporter.warn(
          fmt::format("crystal.rod[{}].{}: [bands] and the lattice model ignore the rods' loss; "
                      "only devices, full-wave strips and Maxwell's equations in time have it",
                      i, key));
    }
  }
}

}  // namespace gyrowave::app
