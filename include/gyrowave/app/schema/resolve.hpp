// From what the user wrote to complete, checked settings.
#pragma once

#include "gyrowave/app/language/case_file.hpp"
#include "gyrowave/core/reporter.hpp"

namespace gyrowave::app {

/// Returns the resolved case: every key is checked against its rule, and the defaults are filled
/// in. Tables that are needed but not written are added, such as [model] for a case with [evolve].
/// Throws InputError, with the name of the key at fault.
Json resolve(const RawCase& raw, Reporter& reporter);

}  // namespace gyrowave::app
