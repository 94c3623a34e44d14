// Text files as people save them.
#pragma once

#include <filesystem>
#include <string>

namespace gyrowave::io {

/// The bytes as UTF-8. They may be UTF-8, UTF-16 or UTF-32, with or without a byte-order mark;
/// bytes that are not valid UTF-8 are taken for Windows-1252, which holds Latin-1.
std::string decode_text(const std::string& bytes);

/// The decoded text of a file. Throws InputError if it cannot be read, or is larger than this.
std::string read_text(const std::filesystem::path& path, std::size_t most_bytes);

}  // namespace gyrowave::io
