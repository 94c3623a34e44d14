#include "gyrowave/app/schema/resolve.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "gyrowave/app/language/names.hpp"
#include "gyrowave/app/schema/device_defaults.hpp"
#include "gyrowave/app/schema/keys.hpp"
#include "gyrowave/app/schema/laboratory.hpp"
#include "gyrowave/app/schema/values.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/core/text.hpp"
#include "gyrowave/evolve/shapes.hpp"

namespace gyrowave::app {
namespace {

/// Devices, named crystals and lattice models have many names in common, so the advice on a
/// misplaced key keeps to the tables of one of them.
enum class TableGroup { kLattice, kNamedCrystal, kDevice };

TableGroup group_of_table(const std::string& path) {
  if (path.starts_with("crystals")) return TableGroup::kNamedCrystal;
  return path.starts_with("device") || path.starts_with("steady") ? TableGroup::kDevice
                                                                  : TableGroup::kLattice;
}

/// What to tell the user about an unknown key: the similar name among the `known` ones of its
/// table, or the tables that do have such a key, or else the list of known keys.
std::string advice_on_unknown_key(const std::string& name, const std::vector<std::string>& known,
                                  TableGroup group) {
  std::vector<std::string> homes;
  for (const Table& table : tables()) {
    if (table.path != "crystal" && group_of_table(table.path) != group) continue;
    if (std::ranges::count(table.keys, name, &Key::name) > 0) homes.push_back(table.header());
    if (table.path.ends_with("." + name)) return fmt::format("did you mean {}?", table.path);
  }
  const std::optional<std::string> meant = likely_meant(name, known);
  std::string elsewhere = fmt::format("it belongs under {}", fmt::join(homes, " or "));
  if (meant)
    return fmt::format("did you mean {}?{}", *meant,
                       homes.empty() ? "" : " As it is, " + elsewhere);
  if (!homes.empty()) return elsewhere;
  return fmt::format("the keys here are {}", fmt::join(known, ", "));
}

/// A value as a message quotes it, cut to about 100 characters.
std::string shown(const Json& value) {
  if (value.is_number_float()) return fmt::format("{}", value.get<double>());  // NaN is not JSON
  if (!value.is_array())
    return fmt::format("{:.100}", value.dump(-1, ' ', false, Json::error_handler_t::replace));
  std::vector<std::string> items;
  for (const Json& item : value) items.push_back(shown(item));
  return fmt::format("[{:.100}]", fmt::format("{}", fmt::join(items, ", ")));
}

/// The value with each text read as if it had no quotes: "0.11" is a number.
Json unquoted(Json value) {
  if (value.is_string()) return parse_value(value).tree.at("value");
  for (std::size_t i = 0; value.is_array() && i < value.size(); ++i) value[i] = unquoted(value[i]);
  return value;
}

/// Checks a case against the tables of keys, and fills in the fixed defaults.
class Resolver {
 public:
  Resolver(const RawCase& raw, Reporter& reporter) : reporter_(reporter), raw_(raw) {}

  /// Resolves one table and its subtables. `path` names it in messages, and includes the indices of
  /// repeated tables, as in crystal.rod[1].
  Json table(const Table& spec, const Json& given, const std::string& path) const {
    if (!given.is_object())
      throw InputError(path, fmt::format("must be a table, not {}", shown(given)));
    std::vector<std::string> known = subtables(spec.path);
    for (const Key& key : spec.keys) known.push_back(key.name);
    for (const auto& item : given.items()) {
      const auto is_its_twin = [&](const Key& key) {
        return !item.key().empty() && laboratory_name(spec, key) == item.key();
      };
      if (std::ranges::count(known, item.key()) == 0 &&
          std::ranges::none_of(spec.keys, is_its_twin)) {
        const TableGroup group =
            group_of_table(path.empty() && given.contains("device") ? "device" : path);
        throw InputError(child_path(path, item.key()),
                         "unknown key; " + advice_on_unknown_key(item.key(), known, group));
      }
    }
    const std::string profile = checked_profile(spec, given, path);
    Json result = Json::object();
    for (const Key& key : spec.keys) {
      if (!key.applies_to(profile)) continue;
      if (takes_laboratory_unit(spec, key, given, path)) {
        const std::string name = laboratory_name(spec, key);
        result[key.name] =
            value(laboratory_key(spec, key, lattice_constant_for(child_path(path, name))),
                  given[name], child_path(path, name));
      } else if (given.contains(key.name)) {
        result[key.name] = value(key, given[key.name], child_path(path, key.name));
      } else if (key.required) {
        throw InputError(child_path(path, key.name),
                         "is missing; it must be " + key.rule.description);
      } else if (!key.fallback.is_null()) {
        result[key.name] = key.fallback;
      }
    }
    for (const std::string& name : subtables(spec.path)) {
      if (given.contains(name))
        result[name] =
            subtable(*find_table(child_path(spec.path, name)), given[name], child_path(path, name));
    }
    return result;
  }

 private:
  /// Whether the key is given in its laboratory unit. If it is given in both, --set replaces the
  /// file.
  bool takes_laboratory_unit(const Table& spec, const Key& key, const Json& given,
                             const std::string& path) const {
    const std::string name = laboratory_name(spec, key);
    if (name.empty() || !given.contains(name)) return false;
    if (!given.contains(key.name)) return true;
    const bool is_newer = is_from_option(raw_, child_path(path, name));
    if (is_newer != is_from_option(raw_, child_path(path, key.name))) return is_newer;
    throw InputError(child_path(path, name),
                     fmt::format("give {} or {}, but not both", key.name, name));
  }

  /// In mm. `user` is the key that needs it.
  double lattice_constant_for(const std::string& user) const {
    const std::string name = "lattice_constant_mm";
    const auto table_at = [](const Json& parent, const char* table) {
      return parent.contains(table) && parent[table].is_object() ? parent[table] : Json::object();
    };
    // A sweep starts from the converted values, and could not keep those in laboratory units fixed.
    const Json swept = table_at(raw_.tree, "sweep").value("key", Json());
    if (swept.is_string() && lower_case(swept).ends_with(name))
      throw InputError(user, "a sweep of the lattice constant needs this key without its unit");
    std::vector<std::pair<std::string, Json>> crystals{{"crystal", table_at(raw_.tree, "crystal")}};
    const Json named = table_at(raw_.tree, "crystals");
    for (const auto& item : named.items())
      crystals.emplace_back("crystals." + item.key(), item.value());
    const Key& key = *std::ranges::find(find_table("crystal")->keys, name, &Key::name);
    for (const auto& [path, crystal] : crystals) {
      if (crystal.contains(name)) return value(key, crystal[name], child_path(path, name));
    }
    throw InputError(user, "it needs crystal.lattice_constant_mm");
  }

  /// The profile of a rod; empty for any other table. Throws InputError if the rod has a key of
  /// another profile, unless that is from the file and --set has changed the profile.
  std::string checked_profile(const Table& spec, const Json& given, const std::string& path) const {
    const auto choice = std::ranges::find(spec.keys, "profile", &Key::name);
    if (choice == spec.keys.end()) return "";
    const std::string profile_path = child_path(path, "profile");
    std::string profile = given.contains("profile") ? value(*choice, given["profile"], profile_path)
                                                    : choice->fallback;
    for (const Key& key : spec.keys) {
      const std::string name = given.contains(key.name) ? key.name : laboratory_name(spec, key);
      if (key.applies_to(profile) || !given.contains(name)) continue;
      const std::string key_path = child_path(path, name);
      if (!is_from_option(raw_, profile_path) || is_from_option(raw_, key_path))
        throw InputError(key_path, key.refusal_for(profile));
    }
    return profile;
  }

  /// Resolves each table of a kind that the user names. The names are put in lower case.
  Json named_tables(const Table& spec, const Json& given, const std::string& path) const {
    const std::string form = fmt::format("write {}, with a name of your own", spec.header());
    if (!given.is_object()) throw InputError(path, form + " and single brackets");
    Json result = Json::object();
    for (const auto& item : given.items()) {
      const std::string name = lower_case(item.key());
      const std::string named_path = child_path(path, name);
      if (!item.value().is_object()) throw InputError(named_path, "it is not a table; " + form);
      // Other characters could not be typed in the path of --set.
      const bool plain = std::ranges::all_of(name, [](unsigned char c) {
        return c > 127 || (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '_' || c == '-';
      });
      if (!plain || !rules::text().accept(name))
        throw InputError(named_path, "a name may have only letters, digits, _ and -");
      if (result.contains(name)) throw InputError(named_path, "this name is given twice");
      result[name] = table(spec, item.value(), named_path);
    }
    return result;
  }

  Json subtable(const Table& spec, const Json& given, const std::string& path) const {
    if (spec.named) return named_tables(spec, given, path);
    if (!spec.repeated) return table(spec, given, path);
    if (!given.is_array())
      throw InputError(path, fmt::format("write {}, with double brackets", spec.header()));
    Json items = Json::array();
    for (const Json& item : given)
      items.push_back(table(spec, item, fmt::format("{}[{}]", path, items.size())));
    return items;
  }

  /// The value of one key, in its standard form. A list such as [2,36] has two readings: TOML's
  /// (`plain`), and that with a decimal comma. Whichever obeys the key's rule is taken.
  Json value(const Key& key, const Json& given, const std::string& path) const {
    std::optional<Json> plain = key.rule.accept(given);
    if (!plain) plain = key.rule.accept(unquoted(given));
    const auto other = raw_.decimal_readings.find(path);
    const std::optional<Json> decimal =
        other == raw_.decimal_readings.end() ? std::nullopt : key.rule.accept(other->second);
    if (plain && decimal) check_ambiguous_list(key, given, other->second, path);
    if (!plain && !decimal)
      throw InputError(path,
                       fmt::format("must be {}; it is {}", key.rule.description, shown(given)));
    return plain ? *plain : *decimal;
  }

  /// For a list that is valid in both readings. TOML's reading is accepted, with a warning, if it
  /// is two ascending numbers of a usual size, and the file has no decimal commas elsewhere.
  /// Otherwise this throws InputError.
  void check_ambiguous_list(const Key& key, const Json& plain, const Json& decimal,
                            const std::string& path) const {
    const std::string choice =
        fmt::format("write {} with spaces, or {} with points", shown(plain), shown(decimal));
    const bool ordinary = !raw_.has_decimal_commas && plain.size() == 2 && plain[0].is_number() &&
                          plain[0] < plain[1] && plain[1] <= key.usual;
    if (!ordinary) throw InputError(path, "its commas may be decimal ones; " + choice);
    // No warning for --set: spaces would need quotes in a shell, so lists there seldom have any.
    if (raw_.origins.at(path) != "--set")
      reporter_.alert(with_origin(
          fmt::format("{}: it is read as two numbers; to leave no doubt, {}", path, choice), raw_));
  }

  Reporter& reporter_;
  const RawCase& raw_;
};

/// The keys of [steady] that were given with --set.
std::vector<std::string> steady_options(const RawCase& raw) {
  std::vector<std::string> keys;
  for (const Key& key : find_table("steady")->keys) {
    if (is_from_option(raw, "steady." + key.name)) keys.push_back(key.name);
  }
  return keys;
}

/// [modes] needs a device or the domain of [evolve]. Only for that may [evolve] have no final time.
void require_piece_and_final_time(const Json& resolved) {
  const bool lattice_modes = resolved.contains("modes") && !resolved.contains("device");
  if (lattice_modes && !resolved.contains("evolve"))
    throw InputError("modes",
                     "it needs a finite piece: a [device], or half_length and half_width under "
                     "[evolve] for the lattice model");
  if (!resolved.contains("evolve") || resolved["evolve"].contains("until")) return;
  const Json& evolve = resolved["evolve"];
  const auto is_given = [&](const char* name) { return !evolve.value(name, Json()).empty(); };
  if (lattice_modes && std::ranges::none_of(std::array{"envelope", "source", "probe", "line",
                                                       "spectrum", "snapshots", "snapshot_every"},
                                            is_given))
    return;
  const Key& until = *std::ranges::find(find_table("evolve")->keys, "until", &Key::name);
  throw InputError("evolve.until", "is missing; it must be " + until.rule.description);
}

/// Fills in the defaults that depend on other keys.
void derive_defaults(Json& resolved) {
  if (resolved.contains("model")) {
    // The model shares the mesh of [bands], unless that is too coarse for Wannier functions or
    // beyond the limit of model.mesh. The help texts in model_keys.cpp quote these defaults.
    constexpr long kCoarsestMesh = 12;
    constexpr long kFinestMesh = 128;
    constexpr long kDefaultMesh = 24;
    constexpr double kStableReach = 2;  // at reach 1, the fit can change the Chern numbers
    constexpr double kPaperReach = 1;
    constexpr int kPaperOrbitals = 4;
    const long mesh = resolved.value("/bands/mesh"_json_pointer, 0L);
    Json& model = resolved["model"];
    model.emplace("mesh", mesh >= kCoarsestMesh && mesh <= kFinestMesh ? mesh : kDefaultMesh);
    model.emplace("reach", model["method"] == "stable" ? kStableReach : kPaperReach);
    if (model.contains("tolerance")) model.erase("reach");
    model.emplace("orbitals", model.contains("orbital") && !model["orbital"].empty()
                                  ? Json(model["orbital"].size())
                              : model["method"] == "stable" ? Json("auto")
                                                            : Json(kPaperOrbitals));
  }
  if (resolved.contains("/evolve/until"_json_pointer)) {
    Json& evolve = resolved["evolve"];
    evolve.emplace("snapshots", Json::array({evolve["until"]}));
    if (evolve["integrator"] == "modes" && resolved.contains("/modes/window"_json_pointer))
      evolve.emplace("window", Json(resolved["modes"]["window"]));
    for (std::size_t i = 0; evolve.contains("line") && i < evolve["line"].size(); ++i)
      evolve["line"][i].emplace("name", fmt::format("line{}", i));
    for (std::size_t i = 0; evolve.contains("source") && i < evolve["source"].size(); ++i) {
      Json& source = evolve["source"][i];
      if (source.contains("duration"))
        source.emplace("delay", evolve::kPulseDurations * source["duration"].get<double>());
    }
  }
}

}  // namespace

Json resolve(const RawCase& raw, Reporter& reporter) {
  Json tree = raw.tree;
  const auto by_maxwell = [&](const char* table) {
    const Json solver = tree.contains(table) && tree[table].is_object()
                            ? tree[table].value("solver", Json())
                            : Json();
    return rules::word({"maxwell"}).accept(unquoted(solver)).has_value();
  };
  const bool full_wave = by_maxwell("strip");
  const bool in_device = by_maxwell("evolve") && tree.contains("device");
  const bool on_lattice =
      tree.contains("evolve") && !in_device && (!by_maxwell("evolve") || tree.contains("modes"));
  if (tree.contains("strip") || tree.contains("evolve")) tree.emplace("wall", Json::object());
  if ((tree.contains("strip") && !full_wave) || on_lattice) tree.emplace("model", Json::object());
  if (tree.contains("sweep")) tree.emplace("bands", Json::object());
  if (tree.contains("model")) tree.emplace("wannier", Json::object());
  if (tree.contains("steady")) drop_overridden_frequencies(tree["steady"], steady_options(raw));
  Json resolved = Resolver(raw, reporter).table({}, tree, "");
  if (resolved.contains("steady") && !resolved.contains("device"))
    throw InputError("device", "is missing; [steady] solves the field in a [device]");
  require_piece_and_final_time(resolved);
  for (const Key& key : find_table("evolve")->keys) {
    if (resolved.contains("evolve") && !in_device && key.name.starts_with("half_") &&
        !resolved["evolve"].contains(key.name))
      throw InputError("evolve." + key.name, "is missing; it must be " + key.rule.description);
  }
  const bool periodic = resolved.contains("bands") || resolved.contains("model") || full_wave ||
                        (resolved.contains("evolve") && !in_device);
  if (!periodic && !resolved.contains("device")) {
    throw InputError(
        "the case has nothing to do: add [bands], [model], [strip], [evolve] or [device]");
  }
  const bool imported = resolved.contains("/model/import"_json_pointer);
  const bool has_rods = !resolved.value("/crystal/rod"_json_pointer, Json::array()).empty();
  if (imported && has_rods)
    throw InputError("model.import", "it takes the place of a crystal; leave out [[crystal.rod]]");
  if (!imported && !has_rods && resolved.contains("model")) {
    throw InputError("crystal.rod", "is missing; a model needs at least one [[crystal.rod]]");
  }
  if (periodic && !imported && !resolved.contains("crystal"))
    throw InputError("crystal",
                     "is missing; every case needs a [crystal], unless it has only a device");
  derive_defaults(resolved);
  derive_device_defaults(resolved);
  // A second pass sorts the derived keys into the order of the tables.
  return Resolver({}, reporter).table({}, resolved, "");
}

}  // namespace gyrowave::app
