// From what the user wrote to complete, checked settings.
#pragma once

#include "gyrowave/app/case_file.hpp"

namespace gyrowave::app {

/// The case with every key checked against its rule, the defaults filled in, and the tables that
/// others imply added. Throws InputError that names the key and where it was given.
Json resolve(const RawCase& raw);

/// Resolved settings as the text of a case file.
std::string to_toml(const Json& resolved);

}  // namespace gyrowave::app
