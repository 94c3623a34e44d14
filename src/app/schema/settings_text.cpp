#include "gyrowave/app/schema/settings_text.hpp"

#include <fmt/format.h>
#include <algorithm>
#include "gyrowave/app/language/case_file.hpp"
#include "gyrowave/app/schema/keys.hpp"
#include "gyrowave/crystal/crystal.hpp"

namespace gyrowave::app {

namespace {

/// For a ferrite that is given by its bias, returns a TOML comment with the actual μ or κ, without
/// loss, to print in place of the key `mu` or `kappa`. Returns an empty text for any other key. The
/// values cannot be printed as keys, because a case may not give both them and a bias.
std::string ferrite_comment(const Json& rod, const std::string& key, double gigahertz) {
  if ((key != "mu" && key != "kappa") || !rod.contains("bias_oe") ||
      !rod.contains("saturation_gauss") || rod.value("mu", 1.0) != 1 ||
      rod.value("kappa", 0.0) != 0)
    return "";
  if (gigahertz == 0) return fmt::format("# {} follows from the bias at each frequency\n", key);
  const crystal::Material ferrite =
      crystal::ferrite(1, rod["bias_oe"], rod["saturation_gauss"], gigahertz);
  return fmt::format("# {} = {:.8g}, from the bias at {:g} GHz\n", key,
                     key == "mu" ? ferrite.mu : ferrite.kappa, gigahertz);
}

/// The name of a named table as TOML spells it, which needs quotes beyond ASCII.
std::string toml_name(const std::string& name) {
  const bool ascii = std::ranges::all_of(name, [](unsigned char c) { return c < 128; });
  return ascii ? name : Json(name).dump();
}

/// Appends a table's keys and then its subtables. `header` is its `path` with any name of the
/// user's, and `gigahertz` is crystal.frequency_ghz, or 0.
void append_toml(const Json& table, const std::string& path, const std::string& header,
                 double gigahertz, std::string& text) {
  const std::vector<std::string> children = subtables(path);
  for (const auto& item : table.items()) {
    if (std::ranges::count(children, item.key()) > 0) continue;
    const std::string comment = ferrite_comment(table, item.key(), gigahertz);
    text += comment.empty() ? fmt::format("{} = {}\n", item.key(), item.value().dump()) : comment;
  }
  for (const std::string& name : children) {
    if (!table.contains(name)) continue;
    const std::string child = child_path(path, name);
    const std::string child_header = child_path(header, name);
    const auto append = [&](const Json& subtable, const std::string& its_header, bool repeated) {
      text +=
          repeated ? fmt::format("\n[[{}]]\n", its_header) : fmt::format("\n[{}]\n", its_header);
      append_toml(subtable, child, its_header, gigahertz, text);
    };
    if (find_table(child)->named) {
      for (const auto& item : table[name].items())
        append(item.value(), child_path(child_header, toml_name(item.key())), false);
    } else if (table[name].is_array()) {
      for (const Json& item : table[name]) append(item, child_header, true);
    } else {
      append(table[name], child_header, false);
    }
  }
}

void drop_defaults(Json& table, const std::string& path) {
  if (const Table* spec = find_table(path)) {
    for (const Key& key : spec->keys) {
      if (table.contains(key.name) && table[key.name] == key.fallback) table.erase(key.name);
    }
  }
  for (const std::string& name : subtables(path)) {
    if (!table.contains(name)) continue;
    const std::string child = child_path(path, name);
    if (table[name].is_object() && !find_table(child)->named) {
      drop_defaults(table[name], child);
      continue;
    }
    for (Json& item : table[name]) drop_defaults(item, child);
  }
}

}  // namespace

std::string essence(Json settings) {
  drop_defaults(settings, "");
  if (settings.contains("evolve")) {
    for (const char* key : {"checkpoint_every", "checkpoint_seconds"})
      settings["evolve"].erase(key);
  }
  if (settings.contains("strip")) settings["strip"].erase("ranks_per_kx");
  if (settings.contains("steady")) settings["steady"].erase("ranks_per_frequency");
  return nlohmann::json::parse(settings.dump()).dump();  // unlike Json, this type sorts the keys
}

std::string to_toml(const Json& resolved) {
  std::string text;
  append_toml(resolved, "", "", resolved.value("/crystal/frequency_ghz"_json_pointer, 0.0), text);
  return text.substr(1);
}

}  // namespace gyrowave::app
