#include "gyrowave/exchange/text_file.hpp"

#include <fmt/format.h>
#include <array>
#include <charconv>
#include <utility>
#include "gyrowave/core/error.hpp"

namespace gyrowave::exchange {

namespace {

template <class T>
std::optional<T> parsed(std::string_view word) {
  const char* const end = word.data() + word.size();
  T value{};
  const auto [stop, failure] =
      std::from_chars(word.data() + (word.starts_with('+') ? 1 : 0), end, value);
  return failure == std::errc() && stop == end ? std::optional(value) : std::nullopt;
}

/// Larger numbers count as infinite, so that squares of the accepted ones cannot overflow.
constexpr double kLargestNumber = 1e100;
/// An error message quotes at most this many characters of a word, which may be binary rubbish.
constexpr std::size_t kLongestQuote = 40;

enum class Character : char { kWord, kSeparator, kComment, kLineEnd };

/// The role of each byte in a line.
constexpr std::array<Character, 256> kCharacters = [] {
  std::array<Character, 256> kinds{};
  for (const unsigned char c : {' ', '\t', ',', '='}) kinds[c] = Character::kSeparator;
  kinds['!'] = kinds['#'] = Character::kComment;
  kinds['\r'] = kinds['\n'] = Character::kLineEnd;
  return kinds;
}();

}  // namespace

Index CurrentLine::integer(std::size_t word, Index low, Index high) const {
  const std::string_view text = word_at(word);
  const std::optional<Index> value = parsed<Index>(text);
  if (!value || *value < low || *value > high)
    fail(fmt::format("expected a whole number from {} to {}, and found {}", low, high,
                     text.substr(0, kLongestQuote)));
  return *value;
}

double CurrentLine::real(std::size_t word) const {
  const std::string_view text = word_at(word);
  // Most numbers have no Fortran exponent, and are read without the copy that to_real makes.
  if (const auto plain = parsed<double>(text); plain && std::abs(*plain) < kLargestNumber)
    return *plain;
  const std::optional<double> value = to_real(std::string(text));
  if (!value)
    fail(fmt::format("expected a finite number, and found {}", text.substr(0, kLongestQuote)));
  return *value;
}

void CurrentLine::fail(const std::string& cause) const {
  throw InputError(fmt::format("{}, line {}", file_name_, number_), cause);
}

void CurrentLine::fail_at_end(const std::string& what) const {
  fail("the file ends here, before " + what);
}

void CurrentLine::fail_count(const std::string& what, std::size_t expected,
                             std::size_t found) const {
  fail(fmt::format("expected {} in {} words, and found {}", what, expected, found));
}

bool LineScanner::advance() {
  const std::string_view text = text_;
  const auto kind = [&](std::size_t at) {
    return at < text.size() ? kCharacters[static_cast<unsigned char>(text[at])]
                            : Character::kLineEnd;
  };
  bool found = false;
  for (std::size_t at = position_; !found && at < text.size(); position_ = at) {
    for (++passed_; passed_ > skipped_;) {
      while (kind(at) == Character::kSeparator) ++at;
      const std::size_t start = at;
      while (kind(at) == Character::kWord) ++at;
      if (at == start) break;
      if (!std::exchange(found, true)) words_.clear();
      words_.emplace_back(&text[start], at - start);
    }
    while (kind(at) != Character::kLineEnd) ++at;
    at += text.substr(at).starts_with("\r\n") ? 2 : 1;
  }
  if (found) set_number(passed_);
  return found;
}

Index LineScanner::remaining() const {
  Index count = 0;
  for (LineScanner ahead = *this; ahead.advance();) ++count;
  return count;
}

std::vector<TextLine> lines_of(const TextFile& file, Index skipped) {
  std::vector<TextLine> lines;
  for (LineScanner scanner(file, skipped); scanner.advance();) {
    lines.push_back({scanner.number(),
                     std::vector<std::string>(scanner.words().begin(), scanner.words().end())});
  }
  return lines;
}

std::optional<Index> to_integer(const std::string& word) { return parsed<Index>(word); }

std::optional<double> to_real(std::string word) {
  std::ranges::replace_if(
      word, [](char c) { return c == 'd' || c == 'D'; }, 'e');
  // Fortran leaves the letter out of an exponent of three digits.
  if (const std::size_t sign = word.find_first_of("+-", 1);
      sign != std::string::npos && word.find_first_of("eE") == std::string::npos)
    word.insert(sign, 1, 'e');
  const std::optional<double> value = parsed<double>(word);
  return value && std::abs(*value) < kLargestNumber ? value : std::nullopt;
}

const TextLine& LineReader::next(const std::string& what, std::size_t words) {
  if (remaining() == 0) fail_at_end(what);
  const TextLine& line = lines_[next_++];
  set_number(line.number);
  if (words > 0 && line.words.size() != words) fail_count(what, words, line.words.size());
  return line;
}

}  // namespace gyrowave::exchange
