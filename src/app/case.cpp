#include "gyrowave/app/case.hpp"

#include "gyrowave/app/evolve_case.hpp"
#include "gyrowave/app/values.hpp"

namespace gyrowave::app {
namespace {

crystal::Crystal to_crystal(const Json& table) {
  crystal::Crystal result;
  const Json& lattice = table.at("lattice");
  if (lattice == "triangular") result.lattice = Lattice::triangular();
  if (lattice.is_array()) result.lattice = {to_point(lattice[0]), to_point(lattice[1])};
  for (const Json& rod : items(table, "rod")) {
    result.rods.push_back({to_point(rod.at("centre")),
                           rod.at("radius"),
                           {rod.at("epsilon"), rod.at("mu"), rod.at("kappa")}});
  }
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
  settings.orbitals = table.at("orbitals");
  settings.method =
      table.at("method") == "stable" ? model::Method::kStable : model::Method::kPerturbative;
  settings.mesh = table.at("mesh");
  settings.reach = table.value("reach", model::largest_reach(lattice, settings.mesh));
  settings.tolerance = optional<double>(table, "tolerance");
  settings.kept = optional<Index>(table, "bands");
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
  settings.infinite = table.at("half_width").is_string();
  if (!settings.infinite) settings.half_width = table["half_width"];
  const Json disorder = table.value("disorder", Json::object());
  settings.variation = {disorder.value("strength", 0.0), disorder.value("seed", Index{0}),
                        table.at("grading"), table.at("domain_wall")};
  settings.profiles.cutoff =
      table.value("profile_cutoff", settings.infinite || settings.half_width > 1000 ? 1e-10 : 0.0);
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

}  // namespace

Case make_case(const Json& resolved) {
  Case result;
  result.resolved = resolved;
  result.crystal = to_crystal(resolved.at("crystal"));
  if (resolved.contains("bands")) {
    result.bands = to_bands(resolved["bands"]);
    result.resolution = optional<double>(resolved["bands"], "resolution");
  }
  if (resolved.contains("model"))
    result.model = to_model(resolved["model"], resolved.at("wannier"), result.crystal.lattice);
  if (resolved.contains("strip")) result.strip = to_strip(resolved["strip"], resolved.at("wall"));
  if (resolved.contains("evolve"))
    result.evolve = to_evolve(resolved["evolve"], resolved.at("wall"));
  return result;
}

}  // namespace gyrowave::app
