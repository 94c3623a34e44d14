// Checks of result files from the earlier release that wrote no checksums. Damage to such a file
// can be found only by testing whether its parts agree with each other.
#pragma once

#include "gyrowave/app/case/case.hpp"
#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::app {

/// What is damaged in the file of this stage; empty if nothing is found. `summary` is the one
/// stored in the file. Not collective: the file must be open on one rank only.
std::string audit(const std::string& stage, const io::File& file, const Json& summary);

/// Looks in an undamaged file for a result that the earlier release is known to have computed
/// wrongly. Returns the reason to redo the stage; empty if there is none.
std::string known_fault(const std::string& stage, const io::File& file);

/// The errors that the earlier release could make in this stage, and that cannot be seen in its
/// file. The text follows "a release that" in a message, and is empty if there are none.
std::string corrected_since(const std::string& stage, const Case& input);

}  // namespace gyrowave::app
