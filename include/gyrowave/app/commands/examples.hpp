// The shipped cases, which the program carries within it.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace gyrowave::app {

/// Every example's name and what it shows, a line each.
std::string list_examples();

/// Not collective: writes an example and the files that it imports, and returns their paths, the
/// case first. Throws InputError, with nothing written, if a file there has other contents.
std::vector<std::filesystem::path> write_example(const std::string& name,
                                                 const std::filesystem::path& folder);

}  // namespace gyrowave::app
