// Checks of a stored result that has no checksums: whether its parts agree with each other.
#pragma once

#include "gyrowave/app/json.hpp"
#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::app {

/// What is wrong with the file of this stage; empty if nothing is found. `summary` is the file's
/// own. The file is open on one rank.
std::string audit(const std::string& stage, const io::File& file, const Json& summary);

}  // namespace gyrowave::app
