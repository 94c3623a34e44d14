#include "gyrowave/device/csv.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace gyrowave::device {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;
constexpr std::string_view kBlanks = " \t";

bool is_digit(char c) { return c >= '0' && c <= '9'; }

std::string_view without_blanks(std::string_view text) {
  const std::size_t first = text.find_first_not_of(kBlanks);
  if (first == kNowhere) return {};
  return text.substr(first, text.find_last_not_of(kBlanks) + 1 - first);
}

/// Appends the first character of a UTF-8 text, or the ASCII that it resembles, and returns the
/// number of bytes that it took.
std::size_t append_as_ascii(std::string_view text, std::string& ascii) {
  using Replacement = std::pair<std::string_view, std::string_view>;
  static constexpr std::array<Replacement, 20> kLookAlikes{
      {{"−", "-"},       {"–", "-"},      {"—", "-"},      {"‐", "-"},      {"‑", "-"},
       {"‒", "-"},       {"“", "\""},     {"”", "\""},     {"„", "\""},     {"\u00A0", " "},
       {"\u2007", " "},  {"\u2009", " "}, {"\u202F", " "}, {"\u3000", " "}, {"\u2028", "\n"},
       {"\u2029", "\n"}, {"\u200B", ""},  {"\u200E", ""},  {"\u2060", ""},  {"\uFEFF", ""}}};
  const auto byte = [&](std::size_t i) -> unsigned { return static_cast<unsigned char>(text[i]); };
  if (text[0] == '\r') {
    ascii += '\n';
    return text.starts_with("\r\n") ? 2 : 1;
  }
  if (text[0] == '\x1A') return 1;  // DOS ends a file with it
  if (byte(0) >= 0x80) {
    for (const auto& [given, meant] : kLookAlikes) {
      if (!text.starts_with(given)) continue;
      ascii += meant;
      return given.size();
    }
  }
  // The full-width forms U+FF01 to U+FF5E have three bytes, and are in the order of ASCII.
  if (text.size() >= 3 && byte(0) == 0xEF) {
    const unsigned code = 0xF000U | (byte(1) & 0x3FU) << 6U | (byte(2) & 0x3FU);
    if (code >= 0xFF01 && code <= 0xFF5E) {
      ascii += static_cast<char>(code - 0xFEE0);
      return 3;
    }
  }
  ascii += text[0];
  return 1;
}

/// Whether the text starts with what a spreadsheet shows for a failed formula, such as #DIV/0! or
/// #N/A. That must not pass for a comment, since the value would be lost without notice.
bool starts_with_formula_error(std::string_view text) {
  const std::string_view word = text.substr(0, text.find_first_of(" \t,;\""));
  return word.size() > 2 && word[0] == '#' && word[1] >= 'A' && word[1] <= 'Z' &&
         (word.ends_with('!') || word.ends_with('?') || word.starts_with("#N/") || word == "#NV");
}

/// The row with each character between quotes replaced by a digit, so that none is a separator.
std::string with_quotes_masked(std::string_view row) {
  std::string masked(row);
  bool quoted = false;
  for (char& c : masked) {
    if (c == '"') quoted = !quoted;
    if (quoted || c == '"') c = '0';
  }
  return masked;
}

/// The row up to a # that follows a digit and a blank. The # in a heading such as "Rod #" stays.
std::string_view without_remark(std::string_view row) {
  if (row.find('#') == kNowhere) return row;
  const std::string masked = with_quotes_masked(row);
  for (std::size_t at = masked.find('#', row.find_first_of("0123456789")); at != kNowhere;
       at = masked.find('#', at + 1)) {
    if (kBlanks.find(row[at - 1]) != kNowhere && !starts_with_formula_error(row.substr(at)))
      return row.substr(0, at);
  }
  return row;
}

/// The text after a line's comment mark, if it has one.
std::optional<std::string_view> comment_in(std::string_view line) {
  line = without_blanks(line);
  if (line.starts_with("\"# ")) line.remove_prefix(1);  // a spreadsheet quotes one with a comma
  // A Markdown code fence counts too.
  const bool marked = line.find_first_of("#%!`") == 0 || line.starts_with("//");
  if (!marked || starts_with_formula_error(line)) return std::nullopt;
  return line.substr(std::min(line.find_first_not_of(line[0]), line.size()));
}

/// Takes a cell in quotes from the front of the row. Two quotes within it stand for one.
std::optional<std::string> take_quoted(std::string_view& row) {
  std::string cell;
  while (true) {
    const std::size_t end = row.find('"', 1);
    if (end == kNowhere) return std::nullopt;
    cell += row.substr(1, end - 1);
    row.remove_prefix(end + 1);
    if (!row.starts_with('"')) return cell;
    cell += '"';
  }
}

/// The first row of a text. That is its first line, unless a cell in quotes goes on in the next.
std::string_view first_row(std::string_view text) {
  constexpr int kMostLines = 20;  // a safe margin; a quote that stays open longer is a mistake
  const std::string_view line = text.substr(0, text.find('\n'));
  if (line.find('"') == kNowhere || comment_in(line)) return line;
  std::string_view row = line;
  for (int lines = 1; !csv_cells(row, likely_separator(line)); ++lines) {
    if (lines == kMostLines || row.size() == text.size()) return line;
    row = text.substr(0, text.find('\n', row.size() + 1));
  }
  return row;
}

}  // namespace

std::vector<CsvLine> csv_lines(std::string_view text) {
  std::string ascii;
  ascii.reserve(text.size());
  while (!text.empty()) text.remove_prefix(append_as_ascii(text, ascii));

  std::vector<CsvLine> lines;
  std::size_t number = 0;
  for (std::string_view rest = ascii; !rest.empty();) {
    std::string line(first_row(rest));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    const std::size_t first = number + 1;
    number = first + static_cast<std::size_t>(std::ranges::count(line, '\n'));
    std::ranges::replace(line, '\n', ' ');
    const std::optional<std::string_view> comment = comment_in(line);
    const std::string_view kept = comment ? *comment : without_remark(line);
    if (kept.find_first_not_of(" \t,;\"") != kNowhere)
      lines.push_back({first, std::string(kept), comment.has_value()});
  }
  return lines;
}

char likely_separator(std::string_view row) {
  const std::string masked = with_quotes_masked(without_blanks(row));
  const auto has = [&](const char* part) { return masked.find(part) != kNowhere; };
  if (has(";")) return ';';
  // Tabs may also be padding after commas, or be mixed with spaces.
  const auto has_space = [](const std::string& cell) { return cell.find(' ') != kNowhere; };
  if (has("\t") && !has(",\t") && std::ranges::none_of(csv_cells(masked, '\t').value(), has_space))
    return '\t';
  if (!has(" ") && !has("\t")) return ',';
  // In 0,5 1,5 the commas are decimal ones. One that is not between digits is a separator.
  for (std::size_t at = masked.find(','); at != kNowhere; at = masked.find(',', at + 1)) {
    if (at == 0 || !is_digit(masked[at - 1]) || !is_digit(masked[at + 1])) return ',';
  }
  return ' ';
}

std::optional<std::vector<std::string>> csv_cells(std::string_view row, char separator) {
  const bool by_blanks = separator == ' ';
  const std::string_view ends = by_blanks ? kBlanks : std::string_view(&separator, 1);
  if (by_blanks) row = without_blanks(row);
  std::vector<std::string> cells;
  while (true) {
    row.remove_prefix(
        std::min(row.find_first_not_of(separator == '\t' ? " " : kBlanks), row.size()));
    std::optional<std::string> cell = row.starts_with('"') ? take_quoted(row) : std::string();
    if (!cell) return std::nullopt;
    const std::size_t end = row.find_first_of(ends);
    *cell += row.substr(0, end);
    if (by_blanks && !cells.empty() && cell->find_first_of("([") == 0) {
      cells.back() += " " + *cell;
    } else {
      cells.emplace_back(without_blanks(*cell));
    }
    if (end == kNowhere) return cells;
    row.remove_prefix(end + 1);
  }
}

std::optional<double> csv_number(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  std::ranges::replace(cell, 'd', 'e');
  std::ranges::replace(cell, 'D', 'e');
  const bool plus = cell.starts_with('+') && !cell.starts_with("+-");
  const char* end = cell.data() + cell.size();
  double value = 0;
  const auto [stop, error] = std::from_chars(cell.data() + (plus ? 1 : 0), end, value);
  if (error != std::errc() || stop != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

bool may_group_thousands(std::string_view number) {
  if (number.find_first_of("+-") == 0) number.remove_prefix(1);
  const std::size_t mark = number.find_first_of(".,");
  return mark >= 1 && mark <= 3 && number.size() == mark + 4 && number[0] != '0' &&
         std::ranges::all_of(number.substr(mark + 1), is_digit);
}

}  // namespace gyrowave::device
