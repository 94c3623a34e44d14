#include "gyrowave/app/case/crystal_case.hpp"

#include <fmt/format.h>

#include "gyrowave/app/case/rod_case.hpp"
#include "gyrowave/app/schema/values.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/device/crystal_rod.hpp"

namespace gyrowave::app {
namespace {

/// A rod's ε, μ and κ: as given, or from its bias. `table` is [crystal], and `key` names the rod.
crystal::Material to_material(const Json& rod, const Json& table, const std::string& key) {
  const crystal::Material given{rod.at("epsilon"), rod.at("mu"), rod.at("kappa")};
  if (!has_ferrite_keys(rod, key)) return given;
  if (!table.contains("frequency_ghz")) {
    if (table.contains("lattice_constant_mm")) return given;
    throw InputError("crystal.frequency_ghz", "is missing; a ferrite's μ and κ depend on it");
  }
  const crystal::Material m = crystal::ferrite(given.epsilon, rod["bias_oe"],
                                               rod["saturation_gauss"], table["frequency_ghz"]);
  // μ diverges at the ferromagnetic resonance. This is also the limit of the key `mu`.
  constexpr double kLargestMu = 1e4;
  if (m.mu > std::abs(m.kappa) && m.mu < kLargestMu) return m;
  const char* cause = !(std::abs(m.mu) < kLargestMu) ? "it is at its resonance"
                      : m.mu_tilde() <= 0            ? "μ̃ ≤ 0, so no wave travels in it"
                                          : "μ < |κ|, so its permeability is not positive";
  throw InputError(
      key + ".bias_oe",
      fmt::format("at {:g} GHz this ferrite has μ = {:.4g}, κ = {:.4g} and μ̃ = {:.4g}: {}. Change "
                  "the bias or crystal.frequency_ghz",
                  table["frequency_ghz"].get<double>(), m.mu, m.kappa, m.mu_tilde(), cause));
}

crystal::Rod to_periodic_rod(const Json& rod, const crystal::Material& material,
                             const std::string& key) {
  crystal::Rod result = device::to_crystal_rod(to_rod_shape(rod, key), material);
  if (rod.at("profile") == "super-gaussian") result.profile = crystal::Profile::kSuperGaussian;
  return result;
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
    const crystal::Material material =
        result.te
            ? crystal::te_material(rod.at("epsilon"), rod.at("mu"), gyration, result.background)
            : to_material(rod, table, key);
    result.rods.push_back(to_periodic_rod(rod, material, key));
    result.rods.back().loss_tangent = rod.value("loss_tangent", 0.0);
    if (!has_ferrite_keys(rod, key)) continue;
    const LaboratoryUnits units = LaboratoryUnits::of({{"crystal", table}});
    result.rods.back().ferrite = {rod["bias_oe"], rod["saturation_gauss"],
                                  rod.value("linewidth_oe", 0.0), units.frequency_ghz,
                                  units.ghz_per_unit()};
  }
  return result;
}

void require_near_origin(const std::string& key, const Lattice& lattice, const Vec2& centre) {
  constexpr double kMostCells = 2;  // a safe margin for any choice of the unit cell
  if (lattice.fraction(centre).lpNorm<Eigen::Infinity>() > kMostCells)
    throw InputError(key, "it must lie within two cells of the origin");
}

void validate_crystal(const Case& input) {
  const Lattice& lattice = input.crystal.lattice;
  for (std::size_t i = 0; i < input.crystal.rods.size(); ++i) {
    const crystal::Rod& rod = input.crystal.rods[i];
    const auto key = [&](const char* name) { return fmt::format("crystal.rod[{}].{}", i, name); };
    if (rod.is_dispersive() && (input.bands || input.model))
      throw InputError("crystal.frequency_ghz",
                       "is missing; a ferrite's μ and κ depend on it. Only [device] and "
                       "strip.solver = \"maxwell\" take a "
                       "dispersive ferrite; [bands], [model] and [evolve] need one frequency");
    if (rod.material.mu <= std::abs(rod.material.kappa)) {
      throw InputError(
          key("kappa"),
          fmt::format("μ² must exceed κ² for waves to travel, but mu = {:g} and kappa = {:g}",
                      rod.material.mu, rod.material.kappa));
    }
    require_near_origin(key("centre"), lattice, rod.centre);
    const char* size = rod.is_round() ? "radius" : rod.is_polygon() ? "corners" : "radii";
    if (rod.radius > lattice.vectors().colwise().norm().maxCoeff()) {
      throw InputError(key(size),
                       fmt::format("{:g} is larger than the cell; lengths are in lattice constants",
                                   rod.radius));
    }
    if ((input.bands || input.model) && !input.demand.cutoff &&
        bands::plane_wave_count(lattice, bands::first_cutoff({lattice, {rod}}, 1)) >
            bands::kMostPlaneWaves) {
      throw InputError(key(size),
                       fmt::format("{}{:g} is too thin for the {:g} plane waves that are allowed",
                                   rod.is_round() ? "" : "a half width of ", rod.half_width(),
                                   bands::kMostPlaneWaves));
    }
  }
  // Sampling throws InputError where overlapping rods add up to ε ≤ 0 or μ ≤ |κ|. A coarse grid is
  // quick, and finds most such cases before any work.
  constexpr Index kSamples = 48;
  input.crystal.sample(kSamples, kSamples);
}

void warn_of_ignored_loss(const Case& input, Reporter& reporter) {
  if (!input.bands && !input.model) return;
  const Json rods = input.resolved.value("/crystal/rod"_json_pointer, Json::array());
  for (std::size_t i = 0; i < rods.size(); ++i) {
    for (const char* key : {"linewidth_oe", "loss_tangent"}) {
      if (rods[i].value(key, 0.0) == 0) continue;
      return reporter.warn(
          fmt::format("crystal.rod[{}].{}: only [device] and full-wave strips have the rods' loss; "
                      "[bands], [model] and [evolve] ignore it",
                      i, key));
    }
  }
}

}  // namespace gyrowave::app
