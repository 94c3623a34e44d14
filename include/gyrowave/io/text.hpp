// Text files as people save them.
#pragma once

#include <filesystem>
#include <string>

namespace gyrowave::io {

struct Decoded {
  std::string text;      ///< in UTF-8
  bool guessed = false;  ///< whether any bytes were taken for Windows-1252
};

/// The bytes may be UTF-8, UTF-16 or UTF-32, with or without a byte-order mark; those that are not
/// valid are taken for Windows-1252, which holds Latin-1.
Decoded decode_text(const std::string& bytes);

/// Throws InputError if the file cannot be read, or is larger than this.
Decoded read_text(const std::filesystem::path& path, std::size_t most_bytes);

}  // namespace gyrowave::io
