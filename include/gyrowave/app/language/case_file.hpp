// A case file as a JSON tree. Nothing here knows what a key means.
#pragma once

#include <map>

#include "gyrowave/app/json.hpp"

namespace gyrowave::app {

struct RawCase {
  Json tree = Json::object();
  /// Where each key was given, such as "case.toml, line 7", by its full path.
  std::map<std::string, std::string> origins = {};
  /// For the keys whose lists hold something like 2,36: the value if those are decimal commas.
  std::map<std::string, Json> decimal_readings = {};
  bool has_decimal_commas = false;  ///< whether the file has any beyond doubt
};

/// Throws InputError with the line if the text cannot be read as TOML.
RawCase parse_case(const std::string& text, const std::string& file_name);

/// The text of one value, as the only key, `value`, of a case. What is no TOML stays text, since
/// a shell strips the quotes from a word.
RawCase parse_value(const std::string& text);

/// A message that starts with a key, with where that key was given.
std::string with_origin(const std::string& message, const RawCase& raw);

/// The full path of a key or table within the table at `path`.
inline std::string child_path(const std::string& path, const std::string& name) {
  return path.empty() ? name : path + "." + name;
}

}  // namespace gyrowave::app
