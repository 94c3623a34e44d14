#include "gyrowave/app/schema/device_defaults.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "gyrowave/core/error.hpp"

namespace gyrowave::app {
namespace {

/// Makes the value of `key` in the named crystals that of the case.
void share_among_crystals(Json& resolved, const std::string& key) {
  const Json crystals = resolved.value("crystals", Json::object());
  std::string first = "crystal." + key;
  for (const auto& item : crystals.items()) {
    if (!item.value().contains(key)) continue;
    const std::string path = fmt::format("crystals.{}.{}", item.key(), key);
    // A [crystal] that was not written would replace an imported model's lattice.
    if (!resolved.contains("crystal") && resolved.contains("/model/import"_json_pointer))
      throw InputError(path, "with model.import, give it in [crystal]");
    const Json& value = item.value()[key];
    Json& shared = resolved["crystal"][key];
    if (shared.is_null()) {
      shared = value;
      first = path;
    } else if (shared != value) {
      throw InputError(path, fmt::format("it is {}, but {} is {}; a case has only one",
                                         value.dump(), first, shared.dump()));
    }
  }
}

}  // namespace

void drop_overridden_frequencies(Json& steady, const std::vector<std::string>& newer) {
  if (!steady.is_object()) return;
  const auto is_newer = [&](const std::string& key) {
    return steady.contains(key) && std::ranges::count(newer, key) > 0;
  };
  const auto keep_newer_of = [&](const std::string& one, const std::string& other) {
    if (is_newer(one) != is_newer(other)) steady.erase(is_newer(one) ? other : one);
  };
  for (const std::string key : {"frequencies", "window", "maps"}) keep_newer_of(key, key + "_ghz");
  for (const char* list : {"frequencies", "frequencies_ghz"}) {
    if (!steady.value(list, Json()).is_array()) continue;
    for (const char* window : {"window", "window_ghz"}) keep_newer_of(list, window);
  }
}

void derive_device_defaults(Json& resolved) {
  if (resolved.contains("crystals") && resolved["crystals"].empty()) resolved.erase("crystals");
  for (const char* key : {"lattice_constant_mm", "frequency_ghz", "polarisation"})
    share_among_crystals(resolved, key);
  if (!resolved.contains("steady")) return;
  Json& steady = resolved["steady"];
  for (const char* kind : {"line", "antenna"}) {
    for (std::size_t i = 0; steady.contains(kind) && i < steady[kind].size(); ++i)
      steady[kind][i].emplace("name", fmt::format("{}{}", kind, i));
  }
}

}  // namespace gyrowave::app
