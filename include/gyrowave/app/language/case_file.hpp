// A case file as a JSON tree. Nothing here knows what a key means.
#pragma once

#include <map>

#include "gyrowave/app/json.hpp"

namespace gyrowave::app {

/// A case as the user wrote it, before any key is checked.
struct RawCase {
  Json tree = Json::object();
  /// Where each key was given, such as "case.toml, line 7", by its full path.
  std::map<std::string, std::string> origins = {};
  /// A list such as [2,36] may be two numbers, or one with a decimal comma. `tree` has the first
  /// reading. This has the second, for each key where the two differ.
  std::map<std::string, Json> decimal_readings = {};
  bool has_decimal_commas = false;  ///< whether some comma can only be a decimal one
};

/// Throws InputError with the line if the text cannot be read as TOML.
RawCase parse_case(const std::string& text, const std::string& file_name);

/// Parses a single value, as given to --set, into a case whose only key is `value`. If it is not
/// valid TOML it is taken as a string, since the shell removes the quotes around a word.
RawCase parse_value(const std::string& text);

/// Takes a message of the form "key: cause", and appends where that key was given, if that is
/// known.
std::string with_origin(const std::string& message, const RawCase& raw);

/// Whether the key with this full path was given with --set.
inline bool is_from_option(const RawCase& raw, const std::string& path) {
  const auto origin = raw.origins.find(path);
  return origin != raw.origins.end() && origin->second == "--set";
}

/// The full path of a key or table within the table at `path`.
inline std::string child_path(const std::string& path, const std::string& name) {
  return path.empty() ? name : path + "." + name;
}

}  // namespace gyrowave::app
