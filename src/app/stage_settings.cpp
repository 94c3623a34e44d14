#include "gyrowave/app/stage_settings.hpp"

#include "gyrowave/core/random.hpp"

namespace gyrowave::app {

Json options_for(const std::vector<std::string>& options,
                 const std::vector<std::string>& prefixes) {
  Json chosen = Json::array();
  bool taking = false;
  for (const std::string& word : options) {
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
  for (const std::string& table : tables) {
    if (input.resolved.contains(table)) settings[table] = input.resolved[table];
  }
  if (const auto& files = input.files) {
    std::string contents = files->hr.text;
    for (const auto& file : {files->wsvec, files->centres, files->win})
      contents += file ? "\f" + file->text : "\f";
    settings["model"] = input.resolved.at("model");
    settings["model"]["import"] = fingerprint(contents);
  }
  if (!petsc.empty()) settings["petsc"] = petsc;
  return settings;
}

}  // namespace gyrowave::app
