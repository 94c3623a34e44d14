// The checks that span several keys. They are quick, and run before any work.
#pragma once

#include "gyrowave/app/case/case.hpp"

namespace gyrowave::app {

/// Throws InputError for a case that cannot run, and warns about one that may surprise. A device is
/// checked when it is converted; see device_case.hpp.
void validate(const Case& input, Reporter& reporter);

/// Only the checks of the crystal and its bands. A sweep repeats them for each of its values.
void validate_bands(const Case& input);

}  // namespace gyrowave::app
