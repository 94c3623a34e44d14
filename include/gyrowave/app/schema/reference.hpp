// The reference page of the input keys, which `gyrowave keys` prints and docs/input.md holds.
#pragma once

#include <string>

namespace gyrowave::app {

/// The page in Markdown, from the table of keys.
std::string reference_page();

}  // namespace gyrowave::app
