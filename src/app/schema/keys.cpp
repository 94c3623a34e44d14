#include "gyrowave/app/schema/keys.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include "gyrowave/app/language/case_file.hpp"
#include "gyrowave/app/schema/key_tables.hpp"

namespace gyrowave::app {

Key::Key(std::string key_name, Rule key_rule, Json default_value, std::string key_help)
    : name(std::move(key_name)),
      rule(std::move(key_rule)),
      fallback(std::move(default_value)),
      when_absent("`" + fallback.dump() + "`"),
      help(std::move(key_help)) {}

Key::Key(std::string key_name, Rule key_rule, Required /*tag*/, std::string key_help)
    : Key(std::move(key_name), std::move(key_rule), Otherwise{"required"}, std::move(key_help)) {
  required = true;
}

Key::Key(std::string key_name, Rule key_rule, Otherwise otherwise, std::string key_help)
    : Key(std::move(key_name), std::move(key_rule), Json(), std::move(key_help)) {
  when_absent = std::move(otherwise.text);
}

Key Key::only_for(std::vector<std::string> its_profiles) && {
  profiles = std::move(its_profiles);
  when_absent += fmt::format(" if `profile` is `\"{}\"`", fmt::join(profiles, "\"` or `\""));
  return std::move(*this);
}

bool Key::applies_to(const std::string& profile) const {
  return profiles.empty() || std::ranges::count(profiles, profile) > 0;
}

std::string Key::refusal_for(const std::string& profile) const {
  return fmt::format("it needs profile = \"{}\", and this rod's is \"{}\"",
                     fmt::join(profiles, "\" or \""), profile);
}

std::string Table::header() const {
  std::string text = path;
  const Table* outermost = find_table(path.substr(0, path.find('.')));
  if (outermost != nullptr && outermost->named) text.insert(outermost->path.size(), ".NAME");
  return repeated ? "[[" + text + "]]" : "[" + text + "]";
}

const std::vector<Table>& tables() {
  static const std::vector<Table> all = [] {
    std::vector<Table> joined;
    for (const auto& part : {crystal_tables(), model_tables(), strip_tables(), evolve_tables(),
                             device_tables(), steady_tables(), modes_tables()}) {
      joined.insert(joined.end(), part.begin(), part.end());
    }
    return joined;
  }();
  return all;
}

const Table* find_table(const std::string& path) {
  const auto found = std::ranges::find(tables(), path, &Table::path);
  return found == tables().end() ? nullptr : &*found;
}

std::vector<std::string> subtables(const std::string& path) {
  std::vector<std::string> names;
  for (const Table& table : tables()) {
    const std::string name = table.path.substr(table.path.rfind('.') + 1);
    if (table.path == child_path(path, name)) names.push_back(name);
  }
  return names;
}

}  // namespace gyrowave::app
