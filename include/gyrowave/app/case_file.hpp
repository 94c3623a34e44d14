// A case file and the --set options, as a JSON tree. Nothing here knows what a key means.
#pragma once

#include <map>

#include "gyrowave/app/json.hpp"

namespace gyrowave::app {

struct RawCase {
  Json tree = Json::object();
  /// Where each key was given, such as "case.toml, line 7", by its full path.
  std::map<std::string, std::string> origins;
};

/// Throws InputError with the line if the text is not TOML.
RawCase parse_case(const std::string& text, const std::string& file_name);

/// Applies "table.key=value". An item of a repeated table is `rod[1]` or `rod.1`; the index may
/// be left out if there is only one.
void apply_override(RawCase& raw, const std::string& assignment);

}  // namespace gyrowave::app
