// From a case as people type and save it to strict TOML, line for line.
#pragma once

#include <string>

namespace gyrowave::app {

/// In a list, the comma of 2,36 may part two numbers or be a decimal one, so there are two
/// readings.
struct StrictToml {
  std::string text;                 ///< with such commas as separators
  std::string decimal_text;         ///< with such commas as points
  bool has_decimal_commas = false;  ///< whether any comma can only be a decimal one
};

/// Names become lower case, and bare words text. Look-alike letters, comments, code fences,
/// Fortran's numbers and backslashes in paths are dealt with; docs/input.md has the list. Valid
/// TOML keeps its meaning, but for the escapes of control letters. Throws InputError, with `source`
/// and the line, where it would have to guess.
StrictToml to_strict_toml(const std::string& text, const std::string& source);

}  // namespace gyrowave::app
