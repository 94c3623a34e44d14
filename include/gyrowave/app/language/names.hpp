// Suggestions for a misspelt name.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace gyrowave::app {

/// The known name that `name` is most likely a misspelling or an abbreviation of, if there is one.
std::optional<std::string> likely_meant(const std::string& name,
                                        const std::vector<std::string>& known);

}  // namespace gyrowave::app
