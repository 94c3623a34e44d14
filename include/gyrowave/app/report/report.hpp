// The report that is printed at the end of a run.
#pragma once

#include "gyrowave/app/json.hpp"

namespace gyrowave::app {

/// The main results in summary.json, as a few lines of text.
std::string closing_report(const Json& summary);

}  // namespace gyrowave::app
