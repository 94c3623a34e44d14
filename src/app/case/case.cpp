#include "gyrowave/app/case/case.hpp"

#include <fmt/format.h>
#include "gyrowave/app/case/evolve_case.hpp"
#include "gyrowave/app/case/rod_case.hpp"
#include "gyrowave/app/schema/values.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::app {
namespace {

/// A rod's ε, μ and κ: as given, or from its bias. `table` is [crystal], and `key` names the rod.
crystal::Material to_material(const Json& rod, const Json& table, const std::string& key) {
  const crystal::Material given{rod.at("epsilon"), rod.at("mu"), rod.at("kappa")};
  if (!has_ferrite_keys(rod, key)) return given;
  if (!table.contains("frequency_ghz"))
    throw InputError("crystal.frequency_ghz",
                     fmt::format("is missing; a ferrite's μ and κ depend on it{}",
                                 table.contains("lattice_constant_mm")
                                     ? ". Only [device] takes a dispersive ferrite; [bands], "
                                       "[model], [strip] and [evolve] need one frequency"
                                     : ""));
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

crystal::Crystal to_crystal(const Json& table) {
  crystal::Crystal result;
  result.lattice = to_lattice(table, "crystal");
  for (const Json& rod : items(table, "rod")) {
    const std::string key = fmt::format("crystal.rod[{}]", result.rods.size());
    if (!rod.contains("radius"))
      throw InputError(key + ".profile",
                       fmt::format("only [device] takes {}; [bands], [model], [strip] and [evolve] "
                                   "need \"super-gaussian\" or \"cylinder\"",
                                   rod.at("profile").dump()));
    result.rods.push_back({to_point(rod.at("centre")), rod.at("radius"),
                           to_material(rod, table, key),
                           rod.at("profile") == "cylinder" ? crystal::Profile::kCylinder
                                                           : crystal::Profile::kSuperGaussian});
  }
  result.background = table.at("background");
  return result;
}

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

model::Settings to_model(const Json& table, const Json& wannier_table, const Lattice& lattice) {
  using wannier::Minimiser;
  using wannier::Start;
  model::Settings settings;
  settings.choose_orbitals = table.at("orbitals").is_string();
  if (!settings.choose_orbitals) settings.orbitals = table["orbitals"];
  for (const Json& orbital : items(table, "orbital")) {
    const auto [l, angle] =
        choice<std::pair<int, double>>(orbital.at("shape"), {{"s", {0, 0}},
                                                             {"px", {1, 0}},
                                                             {"py", {1, kPi / 2}},
                                                             {"dxy", {2, kPi / 4}},
                                                             {"dx2-y2", {2, 0}}});
    settings.trials.push_back({to_point(orbital.at("centre")), l, angle, orbital.at("width")});
  }
  settings.method =
      table.at("method") == "stable" ? model::Method::kStable : model::Method::kPerturbative;
  settings.mesh = table.at("mesh");
  settings.reach = table.value("reach", model::largest_reach(lattice, settings.mesh));
  settings.tolerance = optional<double>(table, "tolerance");
  settings.kept = optional<Index>(table, "bands");
  settings.gap = optional<double>(table, "gap");
  settings.magnetic = table.at("magnetic");
  settings.separate_band1 = table.at("separate_band1");
  settings.wannier.start =
      wannier_table.at("start") == "rescaling" ? Start::kRescaling : Start::kProjection;
  settings.wannier.minimiser = {
      wannier_table.at("minimiser") == "descent" ? Minimiser::kDescent : Minimiser::kLbfgs,
      wannier_table.at("step"), wannier_table.at("tolerance"), wannier_table.at("max_iterations")};
  return settings;
}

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

model::LatticeModel to_imported(const Case& input, const exchange::ImportFiles& files) {
  const Json& table = input.resolved.at("model");
  exchange::ImportSettings settings{{}, optional<double>(table, "kz"), {}, table.at("onsite")};
  if (table.contains("eigenvalues")) settings.energies = table["eigenvalues"] == "energy";
  if (input.resolved.contains("crystal")) settings.lattice = input.crystal.lattice;
  return exchange::import_model(files, settings);
}

model::EdgeFrame to_edge(const Json& edge, const Case& input) {
  const Lattice& lattice = input.crystal.lattice;
  const Cell direction = edge == "zigzag"     ? model::zigzag_direction(lattice)
                         : edge == "armchair" ? model::armchair_direction(lattice)
                                              : Cell{edge.at(0), edge.at(1)};
  if (!input.imported && input.crystal.rods.empty())
    throw InputError("wall.edge", "a crystal without rods has no edges to choose from");
  return {lattice, input.imported ? input.imported->rods : input.crystal.rod_centres(), direction};
}

}  // namespace

crystal::Crystal Case::walled_crystal() const {
  crystal::Crystal turned = crystal;
  if (!edge) return turned;
  turned.lattice = edge->lattice();
  for (std::size_t i = 0; i < turned.rods.size(); ++i) turned.rods[i].centre = edge->rods()[i];
  return turned;
}

Case make_case(const Json& resolved, const std::optional<exchange::ImportFiles>& files) {
  Case result;
  result.resolved = resolved;
  result.files = files;
  const bool periodic =
      resolved.contains("bands") || resolved.contains("model") || resolved.contains("strip");
  if (resolved.contains("device") && !periodic) return result;
  if (resolved.contains("crystal")) result.crystal = to_crystal(resolved["crystal"]);
  if (files) result.crystal.lattice = result.imported.emplace(to_imported(result, *files)).lattice;
  if (resolved.contains("bands")) {
    result.bands = to_bands(resolved["bands"]);
    result.demand = {optional<double>(resolved["bands"], "resolution"),
                     optional<double>(resolved["bands"], "tolerance")};
  }
  if (resolved.contains("model")) {
    result.model = to_model(resolved["model"], resolved.at("wannier"), result.crystal.lattice);
    if (result.imported) {
      result.model->orbitals = result.imported->orbitals();
      result.model->reach = static_cast<double>(result.imported->range().n);
    }
  }
  if (resolved.contains("/wall/edge"_json_pointer))
    result.edge = to_edge(resolved["wall"]["edge"], result);
  if (resolved.contains("wall")) result.metal = optional<double>(resolved["wall"], "metal");
  if (resolved.contains("strip")) result.strip = to_strip(resolved["strip"], resolved.at("wall"));
  if (resolved.contains("evolve"))
    result.evolve = to_evolve(resolved["evolve"], resolved.at("wall"));
  return result;
}

}  // namespace gyrowave::app
