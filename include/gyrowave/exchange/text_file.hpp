// Text files of numbers, as Fortran programs write them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>
#include "gyrowave/core/types.hpp"

namespace gyrowave::exchange {

/// A file's whole contents, and its name for error messages.
struct TextFile {
  std::string name;
  std::string text;
};

/// The words of a line that is not blank, without its comment after ! or #.
struct TextLine {
  Index number = 0;  ///< from 1
  std::vector<std::string> words;
};

/// The lines that hold words, after the first `skipped` lines. Lines may end in LF, CRLF or CR.
/// Commas and equals signs separate words, as spaces do.
std::vector<TextLine> lines_of(const TextFile& file, Index skipped = 0);

/// The whole number that a word spells; empty if it spells none.
std::optional<Index> to_integer(const std::string& word);
/// Likewise a finite real number. Its exponent may start with D, as in Fortran.
std::optional<double> to_real(std::string word);

/// The line that a reader is at: its words as numbers, and errors about it. Every failure is an
/// InputError that names the file and the line.
class CurrentLine {
 public:
  virtual ~CurrentLine() = default;

  /// The line's number in the file, from 1.
  Index number() const { return number_; }
  /// The word with this index, from 0, which must be a whole number from `low` to `high`.
  Index integer(std::size_t word, Index low, Index high) const;
  /// The word with this index, which must be a finite number.
  double real(std::size_t word) const;
  [[noreturn]] void fail(const std::string& cause) const;

 protected:
  explicit CurrentLine(const TextFile& file) : file_name_(file.name) {}

  void set_number(Index line) { number_ = line; }
  [[noreturn]] void fail_at_end(const std::string& what) const;
  [[noreturn]] void fail_count(const std::string& what, std::size_t expected,
                               std::size_t found) const;

 private:
  virtual std::string_view word_at(std::size_t word) const = 0;

  std::string file_name_;
  Index number_ = 1;
};

/// Reads the lines that `lines_of` gives one at a time, without copying them, for files of millions
/// of lines. The file must outlive it. A copy of the scanner serves to look ahead.
class LineScanner final : public CurrentLine {
 public:
  /// The first `skipped` lines are free text.
  LineScanner(const TextFile& file, Index skipped)
      : CurrentLine(file), text_(file.text), skipped_(skipped) {}

  /// Moves to the next line. False at the end of the file, where the last line stays current.
  bool advance();
  /// Moves to the next line, which must exist, and must have `count` words unless that is 0.
  /// `what()` describes the expected line, and is called only for an error message.
  template <class Describe>
  void next(const Describe& what, std::size_t count = 0) {
    if (!advance()) fail_at_end(what());
    if (count > 0 && words_.size() != count) fail_count(what(), count, words_.size());
  }
  /// How many lines follow. It reads the rest of the file to count them.
  Index remaining() const;
  const std::vector<std::string_view>& words() const { return words_; }

 private:
  std::string_view word_at(std::size_t word) const override { return words_.at(word); }

  std::string_view text_;
  Index skipped_;
  std::size_t position_ = 0;  // in the text, of the start of the next line
  Index passed_ = 0;          // the lines before that, blank ones included
  std::vector<std::string_view> words_;
};

/// Reads the lines of a small file in turn, from its own copy of them.
class LineReader : public CurrentLine {
 public:
  /// The first `skipped` lines are free text.
  LineReader(const TextFile& file, Index skipped)
      : CurrentLine(file), lines_(lines_of(file, skipped)) {}

  Index remaining() const { return std::ssize(lines_) - next_; }
  /// The next line, without moving to it. There must be one.
  const TextLine& peek() const { return lines_[next_]; }
  /// Moves to the next line, which must exist, and must have `words` words unless that is 0.
  /// `what` describes the expected line, for an error message.
  const TextLine& next(const std::string& what, std::size_t words = 0);

 private:
  std::string_view word_at(std::size_t word) const override {
    return lines_[next_ - 1].words.at(word);
  }

  std::vector<TextLine> lines_;
  Index next_ = 0;
};

}  // namespace gyrowave::exchange
