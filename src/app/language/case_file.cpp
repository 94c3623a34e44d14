#include "gyrowave/app/language/case_file.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>
#include "gyrowave/app/language/letters.hpp"
#include "gyrowave/app/language/spelling.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::app {

namespace {

using Origins = std::map<std::string, std::string>;

/// Converts a TOML node to JSON, and records in `origins` the line on which each key was given.
Json to_json(const toml::node& node, const std::string& path, const std::string& file,
             Origins& origins) {
  if (!path.empty() && (node.is_table() || !path.ends_with(']')))
    origins[path] = fmt::format("{}, line {}", file, node.source().begin.line);
  if (const toml::table* table = node.as_table()) {
    // Json finds a key by linear search, so a huge table would take very long to convert.
    constexpr std::size_t kMostKeys = 1000;
    if (table->size() > kMostKeys)
      throw InputError(file, "it has more than 1000 keys in one table, so it is no case");
    Json object = Json::object();
    for (const auto& [key, value] : *table) {
      const std::string name(key.str());
      object[name] = to_json(value, child_path(path, name), file, origins);
    }
    return object;
  }
  if (const toml::array* array = node.as_array()) {
    Json items = Json::array();
    for (const toml::node& item : *array)
      items.push_back(to_json(item, fmt::format("{}[{}]", path, items.size()), file, origins));
    return items;
  }
  if (const auto* value = node.as_integer()) return value->get();
  if (const auto* value = node.as_floating_point()) return value->get();
  if (const auto* value = node.as_boolean()) return value->get();
  return node.value_or(std::string());
}

/// Fills raw.decimal_readings with the lists that differ between the two readings of a file: with
/// commas as separators (`plain`), and as decimal marks.
void note_differences(const Json& plain, const Json& decimal, const std::string& path,
                      RawCase& raw) {
  if (plain.is_object() && decimal.is_object()) {
    for (const auto& item : plain.items())
      note_differences(item.value(), decimal.value(item.key(), Json()),
                       child_path(path, item.key()), raw);
  } else if (plain.is_array() && !plain.empty() && plain[0].is_object() &&
             plain.size() == decimal.size()) {
    for (std::size_t i = 0; i < plain.size(); ++i)
      note_differences(plain[i], decimal[i], fmt::format("{}[{}]", path, i), raw);
  } else if (plain.is_array() && plain != decimal) {
    raw.decimal_readings[path] = decimal;
  }
}

/// The line with this number, counted from 1, as the user wrote it; for quoting in a message.
std::string line_of(std::string_view text, std::size_t number) {
  constexpr std::size_t kLongestQuote = 200;  // bytes; enough to recognise the line
  std::string line;
  for (std::size_t at = 1; !text.empty() && at <= number && line.size() < kLongestQuote;) {
    const Letter letter = first_letter(text);
    if (letter.plain == '\n') {
      ++at;
    } else if (at == number) {
      line += static_cast<unsigned char>(text[0]) < ' ' ? " " : text.substr(0, letter.bytes);
    }
    text.remove_prefix(letter.bytes);
  }
  return line;
}

}  // namespace

RawCase parse_case(const std::string& text, const std::string& file_name) {
  const StrictToml strict = to_strict_toml(text, file_name);
  RawCase raw;
  raw.has_decimal_commas = strict.has_decimal_commas;
  try {
    raw.tree = to_json(toml::parse(strict.text), "", file_name, raw.origins);
    if (strict.decimal_text != strict.text)
      note_differences(
          raw.tree, to_json(toml::parse(strict.decimal_text), "", file_name, raw.origins), "", raw);
  } catch (const toml::parse_error& error) {
    const std::size_t line = error.source().begin.line;
    throw InputError(fmt::format("{}, line {}", file_name, line),
                     fmt::format("{}\n    {}", error.description(), line_of(text, line)));
  }
  return raw;
}

RawCase parse_value(const std::string& text) {
  RawCase verbatim{{{"value", text}}, {{"value", ""}}};
  try {
    const RawCase raw = parse_case("value = " + text, "");
    if (raw.tree.size() != 1) return verbatim;
    // In an unquoted string such as a#b, TOML takes the # for the start of a comment.
    const bool cut_short = raw.tree.at("value").is_string() &&
                           text.find('#') != std::string::npos &&
                           text.find_first_of("\"'") > text.find('#');
    return cut_short ? verbatim : raw;
  } catch (const InputError&) {
    return verbatim;
  }
}

std::string with_origin(const std::string& message, const RawCase& raw) {
  const std::size_t colon = message.find(": ");
  if (colon == std::string::npos) return message;
  std::string key = message.substr(0, colon);
  // A missing key was given nowhere, so the message points to its table.
  if (std::string_view(message).substr(colon).starts_with(": is missing"))
    key = key.substr(0, key.rfind('.'));
  const auto origin = raw.origins.find(key);
  return origin == raw.origins.end() ? message : fmt::format("{} ({})", message, origin->second);
}

}  // namespace gyrowave::app
