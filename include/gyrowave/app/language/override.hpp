// The option --set, which changes a key of the case from the command line.
#pragma once

#include "gyrowave/app/language/case_file.hpp"

namespace gyrowave::app {

/// Applies "table.key=value". An item of a repeated table is `rod[1]` or `rod.1`; the index may
/// be left out if there is only one.
void apply_override(RawCase& raw, const std::string& assignment);

}  // namespace gyrowave::app
