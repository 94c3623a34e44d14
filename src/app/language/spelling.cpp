#include "gyrowave/app/language/spelling.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <optional>
#include "gyrowave/app/language/letters.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/core/text.hpp"

namespace gyrowave::app {

namespace {

constexpr auto kNone = std::string_view::npos;
constexpr const char* kDigits = "0123456789";
/// The limit on nested brackets and dotted names. It is far more than any key needs, and bounds the
/// recursion of the code that reads the result.
constexpr std::size_t kDeepest = 16;

bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of(kDigits) == kNone;
}

std::string_view unsigned_part(std::string_view number) {
  return number.substr(number.starts_with('-') || number.starts_with('+') ? 1 : 0);
}

/// If `word` is a number, even in a form such as .5, 5., 007, 1d-3 or 1_000, returns it as TOML
/// spells it.
std::optional<std::string> strict_number(std::string word) {
  word = lower_case(word);
  const std::string sign = word.starts_with('-') ? "-" : "";
  word = unsigned_part(word);
  if (word == "nan" || word == "inf" || word == "infinity") return sign + word.substr(0, 3);
  if (word.starts_with("0x") || word.starts_with("0o") || word.starts_with("0b"))
    return sign + word;
  std::erase(word, '_');
  const std::size_t letter = word.find_first_of("ed");
  const std::string exponent = letter == kNone ? "0" : word.substr(letter + 1);
  word = word.substr(0, letter);
  const std::size_t point = word.find('.');
  std::string whole = word.substr(0, point);
  const std::string fraction = point == kNone ? "" : word.substr(point + 1);
  if (!is_digits(whole + fraction) || !is_digits(unsigned_part(exponent))) return std::nullopt;
  whole.erase(0, whole.find_first_not_of('0'));
  if (whole.empty()) whole = "0";
  constexpr std::size_t kMostIntegerDigits = 18;  // more may overflow TOML's 64-bit integers
  if (point == kNone && letter == kNone && whole.size() <= kMostIntegerDigits) return sign + whole;
  return fmt::format("{}{}.{}e{}", sign, whole, fraction.empty() ? "0" : fraction, exponent);
}

/// Whether `mark`, a comma or a point, could be a thousands separator in this number, as in 1,500.
bool may_be_thousands(std::string_view number, char mark) {
  number = unsigned_part(number);
  const std::size_t at = number.find(mark);
  return at >= 1 && at <= 3 && number.size() == at + 4 && number[0] != '0' &&
         is_digits(number.substr(0, at)) && is_digits(number.substr(at + 1));
}

std::string toml_string(std::string_view text) {
  std::string result = "\"";
  for (const char c : text) result += c == '"' || c == '\\' ? std::string{'\\', c} : std::string{c};
  return result + '"';
}

/// Whether every backslash starts one of the escapes \\, \", \uXXXX and \UXXXXXXXX. If not, the
/// backslashes are meant literally, as in data\new or $\beta$.
bool has_only_escapes(std::string_view text) {
  for (std::size_t at = text.find('\\'); at != kNone; at = text.find('\\', at + 2)) {
    const std::string_view rest = text.substr(at + 1);
    const std::size_t digits = rest.starts_with('u') ? 4 : rest.starts_with('U') ? 8 : 0;
    if (digits == 0 && !rest.starts_with('\\') && !rest.starts_with('"')) return false;
    if (rest.size() <= digits ||
        rest.substr(1, digits).find_first_not_of("0123456789abcdefABCDEF") != kNone)
      return false;
  }
  return true;
}

/// A scanner that passes once over the text. It tracks only whether it is in a name or a value, and
/// which brackets are open; checking the syntax is left to the TOML parser.
class TomlRewriter {
 public:
  TomlRewriter(std::string_view text, std::string source)
      : rest_(text), source_(std::move(source)) {}

  StrictToml run() {
    while (!rest_.empty()) {
      const char c = peek();
      if (c == '#' || rest_.starts_with("```") || rest_.starts_with("~~~")) {
        while (!rest_.empty() && peek() != '\n') take();
      } else if (c == '"' || c == '\'') {
        const std::string text = string();
        emit(in_value_ ? text : lower_case(text));
      } else if (ends_word(c)) {
        punctuation(take());
      } else if (in_value_) {
        value();
      } else {
        name();
      }
    }
    if (result_.has_decimal_commas && ambiguous_point_) {
      line_ = ambiguous_point_->first;
      fail(
          fmt::format("{} is ambiguous in a file with decimal commas; write it with no mark for "
                      "thousands, and a comma or fewer decimals",
                      ambiguous_point_->second));
    }
    return result_;
  }

 private:
  char peek() const { return rest_.empty() ? '\n' : first_letter(rest_).plain; }
  char take() {
    const Letter letter = first_letter(rest_);
    rest_.remove_prefix(letter.bytes);
    return letter.plain;
  }
  void emit(const std::string& text) {
    result_.text += text;
    result_.decimal_text += text;
  }
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(fmt::format("{}, line {}", source_, line_), cause);
  }
  bool in_list() const { return brackets_.ends_with('['); }

  bool ends_word(char c) const {
    return std::string_view(" \n#\"'=[]{},;").find(c) != kNone || (c == '.' && !in_value_);
  }

  std::string word() {
    std::string text;
    while (!ends_word(peek())) {
      if (const char c = take(); c != 0) text += c;
    }
    return text;
  }

  /// Copies a character that separates words, and updates the state. A semicolon within brackets
  /// becomes a comma, as in [0,5; 1,5].
  void punctuation(char c) {
    if (c != ' ' && c != '\n') last_mark_ = c;
    if (c == ';') c = brackets_.empty() ? ' ' : ',';

    if (c == '\n') ++line_;
    if (c == '\n' || c == ',') name_parts_ = 0;
    if (c == '=') in_value_ = true;
    if (in_value_ && (c == '[' || c == '{')) brackets_ += c;
    if (!brackets_.empty() && (c == ']' || c == '}')) {
      brackets_.pop_back();
      in_value_ = true;
    }
    if (c == '{' || (c == ',' && brackets_.ends_with('{')) || (c == '\n' && brackets_.empty()))
      in_value_ = false;
    name_parts_ += c == '.' ? 1 : 0;
    if (brackets_.size() + name_parts_ > kDeepest) fail("this is nested more deeply than any key");
    emit({c});
  }

  void name() {
    const std::string text = lower_case(word());
    const bool bare = text.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") == kNone;
    emit(bare ? text : toml_string(text));
  }

  /// Reads a word. If it is a number that is directly followed by a comma and a digit, as in 2,36,
  /// the words after such commas are read too.
  std::vector<std::string> joined_words() {
    std::vector<std::string> words{word()};
    while (peek() == ',' && strict_number(words.back())) {
      const std::string_view before = rest_;
      take();
      if (const char c = peek(); c < '0' || c > '9') {
        rest_ = before;
        break;
      }
      words.push_back(word());
    }
    return words;
  }

  /// Reads an unquoted value, and writes it in both readings of StrictToml.
  void value() {
    const std::vector<std::string> words = joined_words();
    if (words[0].empty()) return;
    std::string as_items;
    std::string as_written;
    for (const std::string& item : words) {
      const std::string lower = lower_case(item);
      const char* comma = as_items.empty() ? "" : ",";
      as_items += comma + strict_number(item).value_or(
                              lower == "true" || lower == "false" ? lower : toml_string(item));
      as_written += comma + item;
      if (!ambiguous_point_ && may_be_thousands(item, '.')) ambiguous_point_ = {line_, item};
    }
    const std::optional<std::string> decimal =
        words.size() == 2 && is_digits(unsigned_part(words[0]))
            ? strict_number(words[0] + "." + words[1])
            : std::nullopt;
    if (!decimal) return emit(words.size() == 1 || in_list() ? as_items : toml_string(as_written));

    while (peek() == ' ') take();
    // The comma can only be a decimal one outside a list, in a list that is separated by
    // semicolons, or before a leading zero, as in 1,05.
    const bool only_decimal = !in_list() || last_mark_ == ';' || peek() == ';' ||
                              (words[1].size() > 1 && words[1][0] == '0' && is_digits(words[1]));
    const bool whole_list = last_mark_ == '[' && peek() == ']';
    if (may_be_thousands(as_written, ',') && (only_decimal || !whole_list)) {
      fail(fmt::format("{0},{1} is ambiguous; write {0}.{1} or {0}{1}{2}", words[0], words[1],
                       only_decimal ? "" : ", or put a space after the comma"));
    }
    result_.has_decimal_commas |= only_decimal;
    result_.text += only_decimal ? *decimal : as_items;
    result_.decimal_text += *decimal;
  }

  /// Reads a multi-line string in triple quotes, and returns it unchanged.
  std::string long_string() {
    const std::size_t end = rest_.find(rest_.substr(0, 3), 3);
    if (end == kNone) fail("the text that starts here has no closing quotes");
    // TOML allows two more quotes just before the closing three, hence five.
    std::string text(rest_.substr(0, std::min(rest_.find_first_not_of(rest_[0], end), end + 5)));
    rest_.remove_prefix(text.size());
    line_ += std::ranges::count(text, '\n');
    return text;
  }

  /// Reads a string in straight or curly quotes, and returns it as TOML spells it.
  std::string string() {
    if (rest_.starts_with(R"(""")") || rest_.starts_with("'''")) return long_string();
    const bool straight = first_letter(rest_).bytes == 1;
    const char quote = take();
    // A straight quote is closed by a curly one only if no straight one follows on its line.
    std::size_t end = kNone;
    for (std::size_t at = 0; at < rest_.size() && rest_[at] != '\n' && rest_[at] != '\r'; ++at) {
      if (rest_[at] == '\\' && quote == '"' && at + 1 < rest_.size() &&
          (rest_[at + 1] == '"' || rest_[at + 1] == '\\')) {
        ++at;
      } else if (first_letter(rest_.substr(at)).plain == quote) {
        if (end == kNone || rest_[at] == quote) end = at;
        if (!straight || rest_[at] == quote) break;
      }
    }
    if (end == kNone) fail("the text that starts here has no closing quote");
    const std::string text(rest_.substr(0, end));
    rest_.remove_prefix(end);
    take();
    return quote == '"' && has_only_escapes(text) ? '"' + text + '"' : toml_string(text);
  }

  std::string_view rest_;  // the text that is still to be read
  std::string source_;
  StrictToml result_;
  long line_ = 1;
  bool in_value_ = false;       // false while reading a name
  std::string brackets_;        // the open brackets of the present value, outermost first
  char last_mark_ = 0;          // the latest punctuation, other than spaces and line ends
  std::size_t name_parts_ = 0;  // the dots in the present name
  // The line and text of the first number like 1.500, whose point could be a thousands separator.
  std::optional<std::pair<long, std::string>> ambiguous_point_;
};

}  // namespace

StrictToml to_strict_toml(const std::string& text, const std::string& source) {
  return TomlRewriter(text, source).run();
}

}  // namespace gyrowave::app
