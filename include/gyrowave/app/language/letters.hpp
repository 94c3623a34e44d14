// Word processors, web pages and some keyboards replace ASCII characters by Unicode look-alikes,
// such as curly quotes for straight ones. This recovers the ASCII character.
#pragma once

#include <string>
#include <string_view>

namespace gyrowave::app {

/// One character of a text.
struct Letter {
  /// The ASCII character that it stands for, or 0 if it is invisible. For any other character, this
  /// is its first byte, and `bytes` is 1.
  char plain = 0;
  std::size_t bytes = 1;  ///< how far to advance in the text
};

/// The first character of a UTF-8 text, which must not be empty. Every kind of line end gives '\n',
/// and every kind of space ' '.
Letter first_letter(std::string_view text);

}  // namespace gyrowave::app
