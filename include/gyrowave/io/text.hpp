// Reading text files in whichever encoding an editor saved them.
#pragma once

#include <filesystem>
#include <string>

namespace gyrowave::io {

/// A text after its conversion to UTF-8.
struct Decoded {
  std::string text;      ///< in UTF-8
  bool guessed = false;  ///< whether some bytes were not Unicode, and were read as Windows-1252
};

/// The bytes may be UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Any that are not
/// valid Unicode are read as Windows-1252, the Western European code page that extends Latin-1.
Decoded decode_text(const std::string& bytes);

/// Reads and decodes a file. Throws InputError if it cannot be read, or exceeds `most_bytes`.
Decoded read_text(const std::filesystem::path& path, std::size_t most_bytes);

}  // namespace gyrowave::io
