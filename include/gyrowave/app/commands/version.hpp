// What `gyrowave --version` prints.
#pragma once

#include <string>

namespace gyrowave::app {

/// "gyrowave" and the version on the first line; then the commit, the compiler and the libraries.
std::string version_text();

}  // namespace gyrowave::app
