#include "gyrowave/app/language/letters.hpp"

namespace gyrowave::app {

namespace {

/// The ASCII character that a Unicode code point stands for: 0 if it is invisible, and −1 if it
/// resembles none.
int look_alike(char32_t code) {
  const auto is_in = [&](std::u32string_view codes) {
    return codes.find(code) != std::u32string_view::npos;
  };
  if (code >= 0xFF01 && code <= 0xFF5E) return static_cast<int>(code - 0xFEE0);  // full-width forms
  if ((code >= 0x2000 && code <= 0x200A) || is_in(U"\u00A0\u202F\u205F\u3000")) return ' ';
  if ((code >= 0x200B && code <= 0x200F) || is_in(U"\u00AD\u2060\uFEFF")) return 0;
  if (is_in(U"\u2028\u2029")) return '\n';
  if (is_in(U"“”„‟«»″")) return '"';
  if (is_in(U"‘’‚‛‹›′")) return '\'';
  return is_in(U"−–—‐‑") ? '-' : -1;
}

}  // namespace

Letter first_letter(std::string_view text) {
  const auto byte = [&](std::size_t i) -> char32_t {
    return i < text.size() ? static_cast<unsigned char>(text[i]) : 0;
  };
  if (text[0] == '\r') return {'\n', byte(1) == '\n' ? 2U : 1U};
  if (text[0] == '\t' || text[0] == '\f' || text[0] == '\v') return {' '};
  if (text[0] == '\x1A') return {0};  // DOS ends a file with it
  // In UTF-8, a first byte 110xxxxx starts a character of two bytes, and 1110xxxx one of three. The
  // following bytes are 10xxxxxx. No look-alike has four bytes.
  const std::size_t bytes = byte(0) >> 5U == 6 ? 2 : byte(0) >> 4U == 14 ? 3 : 1;
  char32_t code = byte(0) & (bytes == 2 ? 0x1FU : 0x0FU);
  for (std::size_t i = 1; i < bytes; ++i) {
    if (byte(i) >> 6U != 2) return {text[0]};
    code = code << 6U | (byte(i) & 0x3FU);
  }
  const int meant = bytes > 1 ? look_alike(code) : -1;
  return meant < 0 ? Letter{text[0]} : Letter{static_cast<char>(meant), bytes};
}

}  // namespace gyrowave::app
