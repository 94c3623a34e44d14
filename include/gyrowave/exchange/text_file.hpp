// Text files of numbers, as Fortran programs write them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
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

/// Reads the lines that `lines_of` gives one at a time, without copying them, for files of millions
/// of lines. It refers to the file. Every failure is an InputError with the file and the line.
class LineScanner {
 public:
  /// The first `skipped` lines are free text.
  LineScanner(const TextFile& file, Index skipped) : file_(&file), skipped_(skipped) {}

  /// Moves to the next line. False at the end of the file, where the last line stays current.
  bool advance();
  /// Moves to the next line, which should hold `what()`, in so many words if that is not 0.
  template <class Describe>
  void next(const Describe& what, std::size_t count = 0) {
    if (!advance()) fail("the file ends here, before " + std::string(what()));
    if (count > 0 && words_.size() != count) fail_count(what(), count);
  }
  /// How many lines follow. It takes a pass over them.
  Index remaining() const;

  Index number() const { return number_; }
  const std::vector<std::string_view>& words() const { return words_; }
  Index integer(std::size_t word, Index low, Index high) const;
  double real(std::size_t word) const;
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  [[noreturn]] void fail_count(const std::string& what, std::size_t count) const;

  const TextFile* file_;
  Index skipped_;
  std::size_t position_ = 0;
  Index passed_ = 0;  // lines, with the blank ones
  Index number_ = 1;
  std::vector<std::string_view> words_;
};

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
