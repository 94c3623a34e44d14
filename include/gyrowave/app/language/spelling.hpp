// Converts a case file, with the liberties that people take in typing it, to strict TOML. Every
// line keeps its number, so that the TOML parser's messages point to the right one.
#pragma once

#include <string>

namespace gyrowave::app {

/// In a list, the comma of 2,36 may separate two numbers or be a decimal comma. So the result has
/// both readings.
struct StrictToml {
  std::string text;                 ///< with such commas as separators
  std::string decimal_text;         ///< with such commas as decimal points
  bool has_decimal_commas = false;  ///< whether any comma can only be a decimal one
};

/// Makes names lower case, and puts unquoted words in quotes. It also handles Unicode look-alikes,
/// comments, Markdown code fences, Fortran's numbers and backslashes in paths; docs/input.md has
/// the list. Valid TOML keeps its meaning, except that escapes such as \n and \t are read
/// literally. Throws InputError, which names `source` and the line, where the text is ambiguous.
StrictToml to_strict_toml(const std::string& text, const std::string& source);

}  // namespace gyrowave::app
