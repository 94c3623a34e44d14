// From what the user wrote to complete, checked settings.
#pragma once

#include "gyrowave/app/case_file.hpp"

namespace gyrowave::app {

/// The case with every key checked against its rule, the defaults filled in, and the tables that
/// others imply added. Throws InputError that names the key and where it was given.
Json resolve(const RawCase& raw);

/// A text that is equal for settings that give the same result. It leaves out the keys at their
/// defaults, so that a key which a later release adds does not disown stored results.
std::string essence(Json settings);

/// Resolved settings as the text of a case file.
std::string to_toml(const Json& resolved);

}  // namespace gyrowave::app
