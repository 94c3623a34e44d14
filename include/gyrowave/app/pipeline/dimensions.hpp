// The names and coordinates of the dimensions of every stage's arrays; see docs/output.md.
#pragma once

#include "gyrowave/io/scales.hpp"

namespace gyrowave::app {

/// The dimension scales for the complete file of a stage. Each group gets its own, so that it can
/// be opened alone.
io::Dimensions dimensions_of(const io::File& file, const std::string& stage);

}  // namespace gyrowave::app
