#include "gyrowave/io/text.hpp"

#include <fmt/format.h>
#include <iconv.h>
#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include "gyrowave/core/error.hpp"

namespace gyrowave::io {

namespace {

/// Converts the bytes up to the first invalid one, and appends the result to `text`. Returns how
/// many bytes were converted.
std::size_t convert(std::string_view bytes, const char* from, const char* to, std::string& text) {
  iconv_t converter = iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return 0;
  char* in = const_cast<char*>(bytes.data());
  std::size_t left = bytes.size();
  for (bool more = true; more;) {
    std::array<char, 4096> buffer;
    char* out = buffer.data();
    std::size_t room = buffer.size();
    more =
        iconv(converter, &in, &left, &out, &room) == static_cast<std::size_t>(-1) && errno == E2BIG;
    text.append(buffer.data(), out);
  }
  iconv_close(converter);
  return bytes.size() - left;
}

/// Recognises the encoding by its byte-order mark, or by the zero bytes that ASCII characters have
/// in UTF-16 and UTF-32.
const char* encoding_of(std::string_view bytes) {
  using namespace std::string_view_literals;
  const auto zero = [&](std::size_t i) { return i < bytes.size() && bytes[i] == 0; };
  if (zero(0) && zero(1)) return "UTF-32BE";
  if (zero(2) && zero(3)) return "UTF-32LE";
  if (bytes.starts_with("\xFE\xFF"sv) || zero(0)) return "UTF-16BE";
  return bytes.starts_with("\xFF\xFE"sv) || zero(1) ? "UTF-16LE" : "UTF-8";
}

}  // namespace

Decoded decode_text(const std::string& bytes) {
  const auto is_ascii = [](unsigned char c) { return c > 0 && c < 128; };
  if (std::ranges::all_of(bytes, is_ascii)) return {bytes, false};
  const char* encoding = encoding_of(bytes);
  std::string text;
  bool guessed = false;
  for (std::string_view rest = bytes; !rest.empty();) {
    rest.remove_prefix(convert(rest, encoding, "UTF-8", text));
    if (rest.empty()) break;
    guessed = true;
    if (convert(rest.substr(0, 1), "WINDOWS-1252", "UTF-8", text) == 0) text += '?';
    rest.remove_prefix(1);
  }
  while (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);  // the byte-order mark
  return {text, guessed};
}

Decoded read_text(const std::filesystem::path& path, std::size_t most_bytes) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored))
    throw InputError(path.string(), "this is a folder, not a file");
  std::ifstream stream(path, std::ios::binary);
  if (!stream)
    throw InputError(path.string(), fmt::format("cannot read it: {}", std::strerror(errno)));
  std::string bytes;
  for (std::array<char, 65536> buffer{}; stream;) {
    stream.read(buffer.data(), buffer.size());
    bytes.append(buffer.data(), stream.gcount());
    if (bytes.size() > most_bytes)
      throw InputError(path.string(), fmt::format("it may have {} MiB at most", most_bytes >> 20U));
  }
  return decode_text(bytes);
}

}  // namespace gyrowave::io
