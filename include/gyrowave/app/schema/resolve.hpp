// From what the user wrote to complete, checked settings.
#pragma once

#include "gyrowave/app/language/case_file.hpp"
#include "gyrowave/core/reporter.hpp"

namespace gyrowave::app {

/// The case with every key checked against its rule, the defaults filled in, and the tables that
/// others imply added. Throws InputError that names the key.
Json resolve(const RawCase& raw, Reporter& reporter);

}  // namespace gyrowave::app
