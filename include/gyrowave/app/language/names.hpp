// What a misspelt name was meant to be.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace gyrowave::app {

/// The nearest of the known names, if it is near.
std::optional<std::string> likely_meant(const std::string& name,
                                        const std::vector<std::string>& known);

}  // namespace gyrowave::app
