// The lines, cells and numbers of a CSV file, as spreadsheets, scripts and people write them.
// Nothing here knows what a column means.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gyrowave::device {

struct CsvLine {
  std::size_t number = 0;  ///< in the file, counted from 1
  std::string text;        ///< of a comment, without its mark
  bool is_comment = false;
};

/// The lines of a UTF-8 text that hold more than separators, with any kind of line end. Characters
/// that resemble a minus sign, a space, a quote or other ASCII are replaced by it. A line that
/// starts with #, %, ! or // is a comment, and a remark after a # at the end of a row is dropped. A
/// line end within quotes becomes a space.
std::vector<CsvLine> csv_lines(std::string_view text);

/// The separator that a row of numbers most likely has: ';', '\t', ',', or ' ' for any run of
/// spaces and tabs.
char likely_separator(std::string_view row);

/// The cells of a row, without their quotes and surrounding spaces; nothing if a quote is not
/// closed. With the separator ' ', a unit in brackets stays with the word before it, as in x (mm).
std::optional<std::vector<std::string>> csv_cells(std::string_view row, char separator);

/// The finite number in a cell. Its decimal mark is a point or a comma, and its exponent may have
/// Fortran's letter d.
std::optional<double> csv_number(std::string cell);

/// Whether the point or comma in a number could also separate thousands, as in 1,600.
bool may_group_thousands(std::string_view number);

}  // namespace gyrowave::device
