// The example cases of input/, which are compiled into the program for `gyrowave init`.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace gyrowave::app {

/// Every example's name and what it shows, a line each.
std::string list_examples();

/// Not collective: writes an example and the files that it imports, and returns their paths, the
/// case file first. If one of them already exists with different contents, it writes nothing and
/// throws InputError.
std::vector<std::filesystem::path> write_example(const std::string& name,
                                                 const std::filesystem::path& folder);

}  // namespace gyrowave::app
