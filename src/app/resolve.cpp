#include "gyrowave/app/resolve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "gyrowave/app/keys.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::app {
namespace {

std::string joined(const std::string& path, const std::string& name) {
  return path.empty() ? name : path + "." + name;
}

/// The names of the tables directly within a table.
std::vector<std::string> subtables(const std::string& path) {
  std::vector<std::string> names;
  for (const Table& table : tables()) {
    const std::string name = table.path.substr(table.path.rfind('.') + 1);
    if (table.path == joined(path, name)) names.push_back(name);
  }
  return names;
}

std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replace =
          diagonal + (std::tolower(static_cast<unsigned char>(letter)) == b[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replace, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

std::string advice_on(const std::string& name, const std::vector<std::string>& known) {
  const std::string nearest =
      std::ranges::min(known, {}, [&](const std::string& k) { return edit_distance(name, k); });
  for (const Table& table : tables()) {
    if (std::ranges::count(table.keys, name, &Key::name) > 0)
      return fmt::format("it belongs under [{}]", table.path);
  }
  if (edit_distance(name, nearest) <= 1 + nearest.size() / 4)
    return fmt::format("did you mean {}?", nearest);
  return fmt::format("the keys here are {}", fmt::join(known, ", "));
}

std::string shown(const Json& value) {
  if (value.is_number_float()) return fmt::format("{}", value.get<double>());  // NaN is not JSON
  if (!value.is_array())
    return fmt::format("{:.100}", value.dump(-1, ' ', false, Json::error_handler_t::replace));
  std::vector<std::string> items;
  for (const Json& item : value) items.push_back(shown(item));
  return fmt::format("[{:.100}]", fmt::format("{}", fmt::join(items, ", ")));
}

class Resolver {
 public:
  explicit Resolver(const RawCase& raw) : raw_(raw) {}

  /// `path` is the table's path with the indices of repeated tables.
  Json table(const Table& spec, const Json& given, const std::string& path) const {
    if (!given.is_object()) fail(path, fmt::format("must be a table, not {}", shown(given)));
    std::vector<std::string> known = subtables(spec.path);
    for (const Key& key : spec.keys) known.push_back(key.name);
    for (const auto& item : given.items()) {
      if (std::ranges::count(known, item.key()) == 0) {
        fail(joined(path, item.key()), "unknown key; " + advice_on(item.key(), known));
      }
    }
    Json result = Json::object();
    for (const Key& key : spec.keys) {
      if (given.contains(key.name)) {
        result[key.name] = value(key, given[key.name], joined(path, key.name));
      } else if (key.required) {
        fail(joined(path, key.name), "is missing; it must be " + key.rule.description);
      } else if (!key.fallback.is_null()) {
        result[key.name] = key.fallback;
      }
    }
    for (const std::string& name : subtables(spec.path)) {
      if (given.contains(name))
        result[name] =
            subtable(*find_table(joined(spec.path, name)), given[name], joined(path, name));
    }
    return result;
  }

 private:
  Json subtable(const Table& spec, const Json& given, const std::string& path) const {
    if (!spec.repeated) return table(spec, given, path);
    if (!given.is_array()) fail(path, fmt::format("write [[{}]], with double brackets", spec.path));
    Json items = Json::array();
    for (const Json& item : given)
      items.push_back(table(spec, item, fmt::format("{}[{}]", path, items.size())));
    return items;
  }

  Json value(const Key& key, const Json& given, const std::string& path) const {
    const std::optional<Json> accepted = key.rule.accept(given);
    if (!accepted)
      fail(path, fmt::format("must be {}; it is {}", key.rule.description, shown(given)));
    return *accepted;
  }

  [[noreturn]] void fail(const std::string& path, const std::string& cause) const {
    const auto origin = raw_.origins.find(path);
    throw InputError(
        path, origin == raw_.origins.end() ? cause : fmt::format("{} ({})", cause, origin->second));
  }

  const RawCase& raw_;
};

/// Fills in the defaults that depend on other keys.
void derive_defaults(Json& resolved) {
  if (resolved.contains("model")) {
    const long mesh = resolved.value("/bands/mesh"_json_pointer, 0L);
    Json& model = resolved["model"];
    model.emplace("mesh", mesh >= 12 && mesh <= 128 ? mesh : 24);
    model.emplace("reach", model["method"] == "stable" ? 2.0 : 1.0);
    if (model.contains("tolerance")) model.erase("reach");
    model.emplace("orbitals", model.contains("orbital") && !model["orbital"].empty()
                                  ? Json(model["orbital"].size())
                              : model["method"] == "stable" ? Json("auto")
                                                            : Json(4));
  }
  if (resolved.contains("evolve")) {
    Json& evolve = resolved["evolve"];
    evolve.emplace("snapshots", Json::array({evolve["until"]}));
    for (std::size_t i = 0; evolve.contains("line") && i < evolve["line"].size(); ++i)
      evolve["line"][i].emplace("name", fmt::format("line{}", i));
    for (std::size_t i = 0; evolve.contains("source") && i < evolve["source"].size(); ++i) {
      Json& source = evolve["source"][i];
      if (source.contains("duration"))
        source.emplace("delay", 6 * source["duration"].get<double>());
    }
  }
}

void append_toml(const Json& table, const std::string& path, std::string& text) {
  const std::vector<std::string> children = subtables(path);
  for (const auto& item : table.items()) {
    if (std::ranges::count(children, item.key()) == 0)
      text += fmt::format("{} = {}\n", item.key(), item.value().dump());
  }
  for (const std::string& name : children) {
    if (!table.contains(name)) continue;
    const std::string child = joined(path, name);
    const bool repeated = table[name].is_array();
    for (const Json& item : repeated ? table[name] : Json::array({table[name]})) {
      text += repeated ? fmt::format("\n[[{}]]\n", child) : fmt::format("\n[{}]\n", child);
      append_toml(item, child, text);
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
    if (table[name].is_object()) {
      drop_defaults(table[name], joined(path, name));
      continue;
    }
    for (Json& item : table[name]) drop_defaults(item, joined(path, name));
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
  return nlohmann::json::parse(settings.dump()).dump();  // this type sorts the keys
}

Json resolve(const RawCase& raw) {
  Json tree = raw.tree;
  const Json solver = tree.contains("strip") && tree["strip"].is_object()
                          ? tree["strip"].value("solver", Json())
                          : Json();
  const bool full_wave = rules::word({"maxwell"}).accept(solver).has_value();
  if (tree.contains("strip") || tree.contains("evolve")) tree.emplace("wall", Json::object());
  if ((tree.contains("strip") && !full_wave) || tree.contains("evolve"))
    tree.emplace("model", Json::object());
  if (tree.contains("sweep")) tree.emplace("bands", Json::object());
  if (tree.contains("model")) tree.emplace("wannier", Json::object());
  Json resolved = Resolver(raw).table({}, tree, "");
  if (!resolved.contains("bands") && !resolved.contains("model") && !full_wave) {
    throw InputError("the case has nothing to do: add [bands], [model], [strip] or [evolve]");
  }
  const bool imported = resolved.contains("/model/import"_json_pointer);
  const bool has_rods = !resolved.value("/crystal/rod"_json_pointer, Json::array()).empty();
  if (imported && has_rods)
    throw InputError("model.import", "it takes the place of a crystal; leave out [[crystal.rod]]");
  if (!imported && !has_rods && resolved.contains("model")) {
    throw InputError("crystal.rod", "is missing; a model needs at least one [[crystal.rod]]");
  }
  if (!imported && !resolved.contains("crystal"))
    throw InputError("crystal", "is missing; every case needs a [crystal]");
  derive_defaults(resolved);
  return Resolver(raw).table({}, resolved, "");  // puts the derived keys in their places
}

std::string to_toml(const Json& resolved) {
  std::string text;
  append_toml(resolved, "", text);
  return text.substr(1);
}

}  // namespace gyrowave::app
