#include "gyrowave/app/pipeline/stage_settings.hpp"

#include "gyrowave/app/case/device_case.hpp"
#include "gyrowave/app/case/modes_case.hpp"
#include "gyrowave/app/schema/settings_text.hpp"
#include "gyrowave/core/random.hpp"

namespace gyrowave::app {
namespace {

/// The tables that describe the device. A file of rods is identified by a hash of its contents, not
/// by its path.
Json geometry_settings(const Case& input) {
  Json settings = Json::object();
  for (const char* table : {"crystal", "crystals", "device"}) {
    if (input.resolved.contains(table)) settings[table] = input.resolved[table];
  }
  const std::vector<std::string>& fingerprints = input.device->file_fingerprints;
  for (std::size_t i = 0; i < fingerprints.size(); ++i)
    settings["device"]["rod_file"][i]["path"] = fingerprints[i];
  return settings;
}

}  // namespace

Json options_for(const std::vector<std::string>& options,
                 const std::vector<std::string>& prefixes) {
  Json chosen = Json::array();
  bool taking = false;
  for (const std::string& word : options) {
    // An option starts with a dash and a letter. Any other word, such as -1, is the last option's
    // value.
    if (word.size() > 1 && word[0] == '-' &&
        std::isalpha(static_cast<unsigned char>(word[1])) != 0) {
      taking = std::ranges::any_of(
          prefixes, [&](const std::string& prefix) { return word.starts_with(prefix); });
    }
    if (taking) chosen.push_back(word);
  }
  return chosen;
}

Json stage_settings(const Case& input, const std::vector<std::string>& tables, const Json& petsc) {
  Json settings = Json::object();
  if (input.demand.cutoff) settings["bands"]["resolution"] = *input.demand.cutoff;
  if (input.demand.tolerance) settings["bands"]["tolerance"] = *input.demand.tolerance;
  for (const char* key : {"solver", "window"}) {
    if (input.bands && input.resolved.at("bands").contains(key))
      settings["bands"][key] = input.resolved["bands"][key];
  }
  for (const std::string& table : tables) {
    if (input.resolved.contains(table)) settings[table] = input.resolved[table];
  }
  if (const auto& files = input.files) {
    settings["model"] = input.resolved.at("model");
    settings["model"]["import"] = exchange::fingerprint_of(*files);
  }
  if (!petsc.empty()) settings["petsc"] = petsc;
  return settings;
}

std::vector<std::string> stages_of(const Case& input) {
  std::vector<std::string> stages;
  if (input.bands) stages.emplace_back("bands");
  if (input.resolved.contains("sweep")) stages.emplace_back("sweep");
  if (input.model) stages.emplace_back("model");
  if (input.calibrates()) stages.emplace_back("wall");
  if (input.strip) stages.emplace_back("strip");
  if (input.evolve) stages.emplace_back("evolve");
  if (input.device) stages.emplace_back("device");
  if (input.device && input.device->steady) stages.emplace_back("steady");
  if (input.modes) stages.emplace_back("modes");
  if (input.maxwell) stages.emplace_back("evolve");
  return stages;
}

bool model_needs_flux(const Case& input) {
  return !input.imported || !input.bands || input.bands->mesh > 0 ||
         (input.strip && input.strip->census);
}

bool has_full_wave_census(const Case& input) {
  const strip::Settings& strip = input.strip.value();
  return strip.census && strip.layers.empty() && !strip.open[0] && !strip.open[1] && input.bands &&
         input.bands->mesh > 0 && input.bands->medium == crystal::Medium::kMagnetized;
}

Json settings_of_stage(const Case& input, const std::string& stage,
                       const std::vector<std::string>& petsc_options) {
  const auto with = [&](const std::vector<std::string>& tables,
                        const std::vector<std::string>& prefixes = {}) {
    return stage_settings(input, tables, options_for(petsc_options, prefixes));
  };
  if (stage == "bands") return with({"crystal", "bands"});
  if (stage == "sweep") return with({"crystal", "bands", "sweep"});
  if (stage == "model") {
    Json settings = with({"crystal", "model", "wannier"});
    if (!model_needs_flux(input)) settings["model"]["flux"] = false;
    return settings;
  }
  if (stage == "device") {
    Json settings = geometry_settings(input);
    settings["device"].erase("tolerance");
    return settings;
  }
  if (stage == "steady") {
    Json settings = geometry_settings(input);
    settings["steady"] = input.resolved.at("steady");
    return settings;
  }
  if (stage == "evolve" && input.maxwell) {
    Json settings = input.device ? geometry_settings(input)
                                 : Json{{"crystal", input.resolved.at("crystal")},
                                        {"wall", input.resolved.at("wall")}};
    settings["evolve"] = input.resolved.at("evolve");
    return settings;
  }
  if (stage == "modes") {
    Json settings =
        input.device ? geometry_settings(input) : with({"crystal", "model", "wannier", "wall"});
    if (input.device)
      settings["device"].erase("tolerance");
    else
      settings["evolve"] = domain_keys(input.resolved.at("evolve"));
    settings["modes"] = input.resolved.at("modes");
    return settings;
  }
  if (stage == "wall") return with({"crystal", "model", "wannier", "wall"});
  if (stage == "evolve")
    return with({"crystal", "model", "wannier", "wall", "evolve"}, {"-ts_", "-snes_", "-ksp_"});
  if (input.strip.value().maxwell) {
    std::vector<std::string> tables{"crystal", "wall", "strip"};
    if (!input.strip->layers.empty()) tables.emplace_back("crystals");
    if (has_full_wave_census(input)) tables.emplace_back("bands");
    return with(tables, {"-eps_"});
  }
  return with({"crystal", "model", "wannier", "wall", "strip"}, {"-eps_"});
}

std::string run_name(const std::string& stage, Json settings) {
  if (stage == "evolve") {
    for (const char* key : {"until", "snapshots", "snapshot_every"}) settings["evolve"].erase(key);
  }
  return fingerprint(essence(settings));
}

}  // namespace gyrowave::app
