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

constexpr double kLargestNumber = 1e100;

enum class Character : char { kWord, kSeparator, kComment, kLineEnd };

constexpr std::array<Character, 256> kCharacters = [] {
  std::array<Character, 256> kinds{};
  for (const unsigned char c : {' ', '\t', ',', '='}) kinds[c] = Character::kSeparator;
  kinds['!'] = kinds['#'] = Character::kComment;
  kinds['\r'] = kinds['\n'] = Character::kLineEnd;
  return kinds;
}();

[[noreturn]] void fail_at(const std::string& name, Index line, const std::string& cause) {
  throw InputError(fmt::format("{}, line {}", name, line), cause);
}

std::string count_failure(const std::string& what, std::size_t expected, std::size_t found) {
  return fmt::format("expected {} in {} words, and found {}", what, expected, found);
}

Index integer_of(const auto& reader, std::string_view text, Index low, Index high) {
  const std::optional<Index> value = parsed<Index>(text);
  if (!value || *value < low || *value > high)
    reader.fail(fmt::format("expected a whole number from {} to {}, and found {}", low, high,
                            text.substr(0, 40)));
  return value.value_or(low);
}

double real_of(const auto& reader, std::string_view text) {
  if (const auto plain = parsed<double>(text); plain && std::abs(*plain) < kLargestNumber)
    return *plain;
  const std::optional<double> value = to_real(std::string(text));
  if (!value)
    reader.fail(fmt::format("expected a finite number, and found {}", text.substr(0, 40)));
  return value.value_or(0);
}

}  // namespace

bool LineScanner::advance() {
  const std::string_view text = file_->text;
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
  if (found) number_ = passed_;
  return found;
}

Index LineScanner::remaining() const {
  Index count = 0;
  for (LineScanner ahead = *this; ahead.advance();) ++count;
  return count;
}

Index LineScanner::integer(std::size_t word, Index low, Index high) const {
  return integer_of(*this, words_.at(word), low, high);
}

double LineScanner::real(std::size_t word) const { return real_of(*this, words_.at(word)); }

void LineScanner::fail(const std::string& cause) const { fail_at(file_->name, number_, cause); }

void LineScanner::fail_count(const std::string& what, std::size_t count) const {
  fail(count_failure(what, count, words_.size()));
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
  if (remaining() == 0) fail("the file ends here, before " + what);
  const TextLine& line = lines_[next_++];
  if (words > 0 && line.words.size() != words) fail(count_failure(what, words, line.words.size()));
  return line;
}

Index LineReader::integer(std::size_t word, Index low, Index high) const {
  return integer_of(*this, lines_[next_ - 1].words.at(word), low, high);
}

double LineReader::real(std::size_t word) const {
  return real_of(*this, lines_[next_ - 1].words.at(word));
}

void LineReader::fail(const std::string& cause) const {
  fail_at(name_, next_ > 0 ? lines_[next_ - 1].number : 1, cause);
}

}  // namespace gyrowave::exchange
