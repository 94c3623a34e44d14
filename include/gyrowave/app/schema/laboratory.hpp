// Keys in laboratory units, such as radius_mm and window_ghz. They are converted as a case is
// resolved.
#pragma once

#include "gyrowave/app/schema/keys.hpp"

namespace gyrowave::app {

/// The key's name with the ending of its laboratory unit. It is empty if the key has no dimension,
/// or if the table has a key of that name.
std::string laboratory_name(const Table& table, const Key& key);

/// The key under that name. Its rule accepts a value in the laboratory unit, and returns it in the
/// program's.
Key laboratory_key(const Table& table, const Key& key, double lattice_constant_mm);

}  // namespace gyrowave::app
