#include "gyrowave/app/language/override.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cstring>
#include <sstream>
#include "gyrowave/app/schema/keys.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/core/text.hpp"

namespace gyrowave::app {

namespace {

std::vector<std::string> split_path(std::string path) {
  std::ranges::replace_if(
      path, [](char c) { return c == '.' || c == '[' || c == ']'; }, ' ');
  std::istringstream words(path);
  return {std::istream_iterator<std::string>(words), {}};
}

bool is_index(const std::string& word) {
  constexpr std::size_t kMostDigits = 8;  // so that the number cannot overflow
  return word.size() <= kMostDigits && word.find_first_not_of("0123456789") == std::string::npos;
}

/// Replaces the origins and decimal readings of `path`, and of all keys within it, by those of
/// `given`, which is a result of parse_value.
void replace_records(RawCase& raw, const std::string& path, const RawCase& given) {
  const auto is_within = [&](const auto& entry) {
    return entry.first == path || entry.first.starts_with(path + ".") ||
           entry.first.starts_with(path + "[");
  };
  std::erase_if(raw.origins, is_within);
  std::erase_if(raw.decimal_readings, is_within);
  const auto moved = [&](const std::string& key) {
    return path + key.substr(std::strlen("value"));
  };
  for (const auto& [key, origin] : given.origins) raw.origins[moved(key)] = "--set";
  for (const auto& [key, value] : given.decimal_readings) raw.decimal_readings[moved(key)] = value;
}

}  // namespace

void apply_override(RawCase& raw, const std::string& assignment) {
  constexpr std::size_t kMostParts = 16;  // far more than any key has; it bounds later recursion
  const std::size_t equals = assignment.find('=');
  const std::vector<std::string> words = split_path(lower_case(assignment.substr(0, equals)));
  const std::string option = "--set " + assignment;
  if (equals == std::string::npos || words.empty() || words.size() > kMostParts)
    throw InputError(option, "expected table.key=value");
  // Walks down the tree along the path, and creates the tables and items that are missing.
  Json* node = &raw.tree;
  std::string table;  // the path without indices, or the names of named tables
  std::string path;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (!node->is_object() && !node->is_null()) throw InputError(option, path + " is not a table");
    node = &(*node)[words[i]];
    table += (i > 0 ? "." : "") + words[i];
    path += (i > 0 ? "." : "") + words[i];
    raw.origins.try_emplace(path, "--set");
    const Table* known = find_table(table);
    if (known != nullptr && known->named && i + 1 < words.size()) {
      if (!node->is_object() && !node->is_null())
        throw InputError(option, path + " is not a table");
      node = &(*node)[words[++i]];
      path += "." + words[i];
      raw.origins.try_emplace(path, "--set");
      continue;
    }
    const bool repeated = known != nullptr && known->repeated;
    const bool indexed = i + 1 < words.size() && is_index(words[i + 1]);
    if (!indexed && !(repeated && i + 1 < words.size())) continue;
    if (node->is_null()) *node = Json::array();
    if (!node->is_array()) throw InputError(option, path + " is not a list");
    if (!indexed && node->size() > 1) {
      throw InputError(option, fmt::format("the case has {} of {}; name one, as in {}[0]",
                                           node->size(), path, path));
    }
    const std::size_t index = indexed ? std::stoul(words[++i]) : 0;
    if (index > node->size())
      throw InputError(option, fmt::format("{} has {} items, counted from 0", path, node->size()));
    node = &(*node)[index];
    path += fmt::format("[{}]", index);
  }

  const RawCase given = parse_value(assignment.substr(equals + 1));
  *node = given.tree.at("value");
  replace_records(raw, path, given);
}

}  // namespace gyrowave::app
