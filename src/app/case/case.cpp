#include "gyrowave/app/case/case.hpp"

#include <fmt/format.h>
#include "gyrowave/app/case/bands_case.hpp"
#include "gyrowave/app/case/crystal_case.hpp"
#include "gyrowave/app/case/evolve_case.hpp"
#include "gyrowave/app/case/maxwell_case.hpp"
#include "gyrowave/app/case/strip_case.hpp"
#include "gyrowave/app/schema/values.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::app {
namespace {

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
    result.demand = to_demand(resolved["bands"]);
  }
  if (resolved.contains("model")) {
    result.model = to_model(resolved["model"], resolved.at("wannier"), result.crystal.lattice);
    if (result.imported) {
      result.model->orbitals = result.imported->orbitals();
      result.model->reach = static_cast<double>(result.imported->range().n);
    }
  }
  // The paper's model is made of plane waves, so its bands are too.
  if (result.model && result.model->method == model::Method::kPerturbative && !result.imported &&
      result.demand.method == bands::Method::kAutomatic)
    result.demand.method = bands::Method::kPlaneWaves;
  if (resolved.contains("/wall/edge"_json_pointer))
    result.edge = to_edge(resolved["wall"]["edge"], result);
  if (resolved.contains("wall")) result.metal = optional<double>(resolved["wall"], "metal");
  if (resolved.contains("strip")) result.strip = to_strip(result);
  if (resolved.contains("/evolve/until"_json_pointer) && !evolves_by_maxwell(resolved))
    result.evolve = to_evolve(resolved["evolve"], resolved.at("wall"));
  return result;
}

}  // namespace gyrowave::app
