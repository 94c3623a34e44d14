// Text files of numbers, as Fortran programs write them.
#pragma once

#include <optional>
#include <string>
#include <vector>
#include "gyrowave/core/types.hpp"

namespace gyrowave::exchange {

struct TextFile {
  std::string name;
  std::string text;
};

/// The words of a line that is not blank, without its comment after ! or #.
struct TextLine {
  Index number = 0;  ///< from 1
  std::vector<std::string> words;
};

/// Lines may end in LF, CRLF or CR. Commas and equals signs separate words, as spaces do.
std::vector<TextLine> lines_of(const TextFile& file, Index skipped = 0);

std::optional<Index> to_integer(const std::string& word);
/// A finite number, whose exponent may start with D.
std::optional<double> to_real(std::string word);

/// Reads lines in turn. Every failure is an InputError with the file and the line.
class LineReader {
 public:
  /// The first `skipped` lines are free text.
  LineReader(const TextFile& file, Index skipped)
      : name_(file.name), lines_(lines_of(file, skipped)) {}

  Index remaining() const { return std::ssize(lines_) - next_; }
  const TextLine& peek() const { return lines_[next_]; }
  /// Moves to the next line, which should hold `what`, in so many words if that is not 0.
  const TextLine& next(const std::string& what, std::size_t words = 0);
  Index integer(std::size_t word, Index low, Index high) const;
  double real(std::size_t word) const;
  /// About the line that was read last.
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  std::string name_;
  std::vector<TextLine> lines_;
  Index next_ = 0;
};

}  // namespace gyrowave::exchange
