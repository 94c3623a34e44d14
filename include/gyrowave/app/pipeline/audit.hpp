// Checks of a stored result that has no checksums: whether its parts agree with each other.
#pragma once

#include "gyrowave/app/case/case.hpp"
#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::app {

/// What is wrong with the file of this stage; empty if nothing is found. `summary` is the file's
/// own. The file is open on one rank.
std::string audit(const std::string& stage, const io::File& file, const Json& summary);

/// Why such a file, though whole, is known to hold a wrong result; empty if it is not.
std::string known_fault(const std::string& stage, const io::File& file);

/// What the release that wrote no checksums could get wrong in this stage, in a way that its file
/// does not show. It completes "a release that …", and is empty if there is nothing.
std::string corrected_since(const std::string& stage, const Case& input);

}  // namespace gyrowave::app
