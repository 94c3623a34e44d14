#include "gyrowave/app/case_file.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "gyrowave/app/keys.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::app {
namespace {

using Origins = std::map<std::string, std::string>;

Json to_json(const toml::node& node, const std::string& path, const std::string& file,
             Origins& origins) {
  origins[path] = fmt::format("{}, line {}", file, node.source().begin.line);
  if (const toml::table* table = node.as_table()) {
    Json object = Json::object();
    for (const auto& [key, value] : *table) {
      const std::string name(key.str());
      object[name] =
          to_json(value, path.empty() ? name : fmt::format("{}.{}", path, name), file, origins);
    }
    return object;
  }
  if (const toml::array* array = node.as_array()) {
    Json items = Json::array();
    for (const toml::node& item : *array) {
      items.push_back(to_json(item, fmt::format("{}[{}]", path, items.size()), file, origins));
    }
    return items;
  }
  if (const auto* value = node.as_integer()) return value->get();
  if (const auto* value = node.as_floating_point()) return value->get();
  if (const auto* value = node.as_boolean()) return value->get();
  return node.value_or(std::string("a date or time"));
}

/// A TOML value, or else the text itself: a shell strips the quotes from a word.
Json parse_value(const std::string& text) {
  try {
    Origins unused;
    const Json parsed = to_json(toml::parse("value = " + text), "", "", unused);
    return parsed.size() == 1 ? parsed.at("value") : Json(text);
  } catch (const toml::parse_error&) {
    return text;
  }
}

std::vector<std::string> split_path(std::string path) {
  std::ranges::replace_if(
      path, [](char c) { return c == '.' || c == '[' || c == ']'; }, ' ');
  std::istringstream words(path);
  return {std::istream_iterator<std::string>(words), {}};
}

bool is_index(const std::string& word) {
  return word.size() < 9 && word.find_first_not_of("0123456789") == std::string::npos;
}

}  // namespace

RawCase parse_case(const std::string& text, const std::string& file_name) {
  RawCase raw;
  try {
    raw.tree = to_json(toml::parse(text), "", file_name, raw.origins);
  } catch (const toml::parse_error& error) {
    std::istringstream lines(text);
    std::string line;
    for (unsigned i = 0; i < error.source().begin.line; ++i) std::getline(lines, line);
    throw InputError(fmt::format("{}, line {}", file_name, error.source().begin.line),
                     fmt::format("{}\n    {:.200}", error.description(), line));
  }
  return raw;
}

void apply_override(RawCase& raw, const std::string& assignment) {
  const std::size_t equals = assignment.find('=');
  const std::vector<std::string> words = split_path(assignment.substr(0, equals));
  const std::string option = "--set " + assignment;
  if (equals == std::string::npos || words.empty())
    throw InputError(option, "expected table.key=value");
  Json* node = &raw.tree;
  std::string table;  // the path without indices
  std::string path;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (!node->is_object() && !node->is_null()) throw InputError(option, path + " is not a table");
    node = &(*node)[words[i]];
    table += (i > 0 ? "." : "") + words[i];
    path += (i > 0 ? "." : "") + words[i];
    raw.origins.try_emplace(path, "--set");
    const Table* known = find_table(table);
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
  *node = parse_value(assignment.substr(equals + 1));
  raw.origins[path] = "--set";
}

}  // namespace gyrowave::app
