#include "gyrowave/exchange/text_file.hpp"

#include <fmt/core.h>
#include <charconv>
#include "gyrowave/core/error.hpp"

namespace gyrowave::exchange {

namespace {

template <class T>
std::optional<T> parsed(const std::string& word) {
  const char* const end = word.data() + word.size();
  T value{};
  const auto [stop, failure] =
      std::from_chars(word.data() + (word.starts_with('+') ? 1 : 0), end, value);
  return failure == std::errc() && stop == end ? std::optional(value) : std::nullopt;
}

}  // namespace

std::vector<TextLine> lines_of(const TextFile& file, Index skipped) {
  constexpr const char* kSeparators = " \t,=";
  std::vector<TextLine> lines;
  const std::string_view text = file.text;
  std::size_t start = 0;
  for (Index number = 1; start < text.size(); ++number) {
    const std::size_t end = std::min(text.find_first_of("\r\n", start), text.size());
    std::string_view line = text.substr(start, end - start);
    line = line.substr(0, line.find_first_of("!#"));
    start = end + (text.substr(end).starts_with("\r\n") ? 2 : 1);
    TextLine found{number, {}};
    for (std::size_t at = line.find_first_not_of(kSeparators); at != std::string::npos;) {
      const std::size_t stop = line.find_first_of(kSeparators, at);
      found.words.emplace_back(line.substr(at, stop - at));
      at = line.find_first_not_of(kSeparators, stop);
    }
    if (number > skipped && !found.words.empty()) lines.push_back(std::move(found));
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
    word.insert(sign, "e");
  const std::optional<double> value = parsed<double>(word);
  return value && std::abs(*value) < 1e100 ? value : std::nullopt;
}

const TextLine& LineReader::next(const std::string& what, std::size_t words) {
  if (remaining() == 0) fail("the file ends here, before " + what);
  const TextLine& line = lines_[next_++];
  if (words > 0 && line.words.size() != words)
    fail(fmt::format("expected {} in {} words, and found {}", what, words, line.words.size()));
  return line;
}

Index LineReader::integer(std::size_t word, Index low, Index high) const {
  const std::string& text = lines_[next_ - 1].words.at(word);
  const std::optional<Index> value = to_integer(text);
  if (!value || *value < low || *value > high)
    fail(fmt::format("expected a whole number from {} to {}, and found {}", low, high,
                     text.substr(0, 40)));
  return *value;
}

double LineReader::real(std::size_t word) const {
  const std::string& text = lines_[next_ - 1].words.at(word);
  const std::optional<double> value = to_real(text);
  if (!value) fail("expected a finite number, and found " + text.substr(0, 40));
  return *value;
}

void LineReader::fail(const std::string& cause) const {
  throw InputError(fmt::format("{}, line {}", name_, next_ > 0 ? lines_[next_ - 1].number : 1),
                   cause);
}

}  // namespace gyrowave::exchange
