// The JSON type in which the application holds a case and a summary.
#pragma once

#include <nlohmann/json.hpp>

namespace gyrowave::app {

using Json = nlohmann::ordered_json;

}  // namespace gyrowave::app
