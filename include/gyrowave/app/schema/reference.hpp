// The input reference.
#pragma once

#include <string>

namespace gyrowave::app {

/// The page in Markdown, from the table of keys.
std::string reference_page();

}  // namespace gyrowave::app
